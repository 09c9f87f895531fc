using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>Writes CPLEX LP. No row of the program may have two sides; <see cref="Flattening"/> sees to that.</summary>
internal sealed class LpWriter(FlatProgram program, TextWriter writer)
{
    private readonly SumWriter line = new(writer, isBlp: false);

    public void Write()
    {
        Notes.Write(program, '\\', writer);
        WriteObjective();
        line.EndLine("Subject To");
        foreach (FlatRow row in program.Rows)
        {
            // Most readers want a variable in every row.
            Term[] terms = row.Terms.Length == 0 && program.Columns.Count > 0 ? [new(0, Symbol.OfVariable(0))] : row.Terms;
            line.Write($" {row.Name}:");
            line.WriteSum(terms.Select(term => (term.Coefficient, program.Columns[term.First.Index].Name)));
            line.EndLine(RowTypes.RightSide(row.Lower, row.Upper));
        }

        WriteSection("Bounds", program.Columns.Select(BoundsOf).OfType<string>());
        WriteSection("Generals", program.Columns.Where(column => column.IsInteger).Select(column => column.Name));
        WriteSection("SOS", program.Sos1Sets.Select((pair, index) =>
            $"pair{index + 1}: S1:: {program.Columns[pair[0]].Name}:1 {program.Columns[pair[1]].Name}:2"));
        line.EndLine("End");
    }

    private static string? BoundsOf(FlatColumn column) => (column.Lower.Value, column.Upper.Value) switch
    {
        (0, double.PositiveInfinity) => null,
        (double.NegativeInfinity, double.PositiveInfinity) => $"{column.Name} free",
        (double.NegativeInfinity, _) => $"-inf <= {column.Name} <= {column.Upper}",
        (_, double.PositiveInfinity) => $"{column.Name} >= {column.Lower}",
        _ when column.Lower == column.Upper => $"{column.Name} = {column.Lower}",
        _ => $"{column.Lower} <= {column.Name} <= {column.Upper}",
    };

    /// <summary>Columns are numbered by their first mention, so the objective mentions them all, in order.</summary>
    private void WriteObjective()
    {
        var costs = program.Objective.ToDictionary(term => term.First.Index, term => term.Coefficient);
        var terms = program.Columns.Select((column, index) => (costs.GetValueOrDefault(index), column.Name));
        line.EndLine(program.Sense == Sense.Minimize ? "Minimize" : "Maximize");
        line.Write($" {program.ObjectiveName}:");
        line.WriteSum(program.Constant.Value == 0 ? terms : terms.Append((program.Constant, "")));
        line.EndLine();
    }

    private void WriteSection(string heading, IEnumerable<string> statements)
    {
        foreach (var (index, statement) in statements.Index())
        {
            line.EndLine(index == 0 ? $"{heading}\n {statement}" : $" {statement}");
        }
    }
}
