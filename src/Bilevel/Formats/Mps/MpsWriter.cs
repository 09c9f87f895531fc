using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// Writes free MPS that keeps to the fixed columns wherever names and numbers fit, and leans on no disputed default.
/// </summary>
internal sealed class MpsWriter(FlatProgram program, TextWriter writer)
{
    private const int ObjectiveRow = -1;

    public void Write(string name)
    {
        Notes.Write(program, '*', writer);
        writer.WriteLine($"NAME          {name}");
        if (program.Sense == Sense.Maximize)
        {
            writer.WriteLine("OBJSENSE");
            writer.WriteLine("    MAX");
        }

        WriteRows();
        WriteColumns();
        WriteSides();
        WriteBounds();
        WriteSets();
        writer.WriteLine("ENDATA");
    }

    private static RowType TypeOf(FlatRow row) => RowTypes.Of(row.Lower, row.Upper);

    /// <summary>The type in ROWS, and the right-hand side.</summary>
    private static (char Letter, Number Rhs) SideOf(FlatRow row) => TypeOf(row) switch
    {
        RowType.Equal => ('E', row.Lower),
        RowType.AtLeast => ('G', row.Lower),
        RowType.Range when MpsRanges.HangsFromLower(row.Lower, row.Upper) => ('G', row.Lower),
        _ => ('L', RowTypes.Rhs(row.Lower, row.Upper)),
    };

    private void WriteRows()
    {
        writer.WriteLine("ROWS");
        writer.WriteLine($" N  {program.ObjectiveName}");
        foreach (FlatRow row in program.Rows)
        {
            writer.WriteLine($" {SideOf(row).Letter}  {row.Name}");
        }
    }

    private void WriteColumns()
    {
        writer.WriteLine("COLUMNS");
        bool isInIntegerBlock = false;
        foreach (var (column, entries) in program.Columns.Zip(Transpose()))
        {
            MarkIntegers(column.IsInteger);

            // A column exists only through an entry.
            foreach (var (row, coefficient) in entries ?? [(ObjectiveRow, 0)])
            {
                WriteLine("", column.Name, row == ObjectiveRow ? program.ObjectiveName : program.Rows[row].Name, coefficient);
            }
        }

        MarkIntegers(false);

        void MarkIntegers(bool isInteger)
        {
            if (isInteger != isInIntegerBlock)
            {
                writer.WriteLine($"    MARKER    'MARKER'                 '{(isInteger ? "INTORG" : "INTEND")}'");
                isInIntegerBlock = isInteger;
            }
        }
    }

    private List<(int Row, Number Coefficient)>?[] Transpose()
    {
        var columns = new List<(int, Number)>?[program.Columns.Count];
        for (int row = ObjectiveRow; row < program.Rows.Count; row++)
        {
            foreach (Term term in row == ObjectiveRow ? program.Objective : program.Rows[row].Terms)
            {
                (columns[term.First.Index] ??= []).Add((row, term.Coefficient));
            }
        }

        return columns;
    }

    private void WriteSides()
    {
        // Readers take a set's name for a row's if there is such a row.
        string set = program.Rows.UnusedName("RHS");
        writer.WriteLine("RHS");
        var sides = program.Rows.Select(row => (row.Name, SideOf(row).Rhs));
        foreach (var (row, rhs) in sides.Prepend((program.ObjectiveName, -program.Constant)).Where(side => side.Item2.Value != 0))
        {
            WriteLine("", set, row, rhs);
        }

        set = program.Rows.UnusedName("RNG");
        foreach (var (index, row) in program.Rows.Where(row => TypeOf(row) == RowType.Range).Index())
        {
            writer.Write(index == 0 ? "RANGES\n" : "");
            WriteLine("", set, row.Name, row.Upper - row.Lower);
        }
    }

    private void WriteBounds()
    {
        string set = program.Columns.UnusedName("BND");
        writer.WriteLine("BOUNDS");
        foreach (FlatColumn column in program.Columns)
        {
            var (hasLower, hasUpper) = (double.IsFinite(column.Lower.Value), double.IsFinite(column.Upper.Value));
            if (column.Lower == column.Upper)
            {
                WriteLine("FX", set, column.Name, column.Lower);
                continue;
            }

            if (column.Lower.Value != 0)
            {
                WriteLine(hasLower ? "LO" : hasUpper ? "MI" : "FR", set, column.Name, hasLower ? column.Lower : (Number?)null);
            }

            // Some readers make an integer column binary unless told of its upper bound.
            if (hasUpper || (hasLower && column.IsInteger))
            {
                WriteLine(hasUpper ? "UP" : "PL", set, column.Name, hasUpper ? column.Upper : (Number?)null);
            }
        }
    }

    private void WriteSets()
    {
        foreach (var (index, pair) in program.Sos1Sets.Index())
        {
            writer.Write(index == 0 ? "SOS\n" : "");
            writer.WriteLine($" S1 pair{index + 1}");
            writer.WriteLine($"    {program.Columns[pair[0]].Name,-8}  1");
            writer.WriteLine($"    {program.Columns[pair[1]].Name,-8}  2");
        }
    }

    private void WriteLine(string type, string first, string second, Number? value) =>
        writer.WriteLine(value is null ? $" {type,-2} {first,-8}  {second}" : $" {type,-2} {first,-8}  {second,-8}  {value}");
}
