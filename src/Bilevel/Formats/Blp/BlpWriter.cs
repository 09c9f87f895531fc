using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>Writes any model as .blp. A row's terms stay on the left, which keeps the sign of its dual.</summary>
internal sealed class BlpWriter(Model model, TextWriter writer)
{
    private readonly SumWriter line = new(writer, isBlp: true);
    private readonly string[] variableNames = [.. model.Variables.Select(variable => Spell(variable.Name))];

    public void Write()
    {
        line.EndLine("leader");
        WriteLevel(model.Leader);
        foreach (Level follower in model.Followers)
        {
            line.EndLine();
            bool needsNoName = follower.Name == "follower" && follower == model.Followers[0];
            line.EndLine(needsNoName ? "follower" : $"follower {Spell(follower.Name)}");
            WriteLevel(follower);
        }
    }

    private static string Spell(string name) => BlpLexer.IsPlainName(name) ? name : $"\"{name.Replace("\"", "\"\"")}\"";

    private static string Domain(Variable variable)
    {
        var (lower, upper) = (variable.ExactLower, variable.ExactUpper);
        if (variable.IsInteger && lower == 0 && upper == 1)
        {
            return " binary";
        }

        return (variable.IsInteger ? " integer" : "") + (double.IsFinite(lower.Value), double.IsFinite(upper.Value)) switch
        {
            (true, true) => $" in [{lower}, {upper}]",
            (true, false) => $" >= {lower}",
            (false, true) => $" <= {upper}",
            (false, false) => "",
        };
    }

    private void WriteLevel(Level level)
    {
        WriteVariables(level.Variables);
        line.Write(level.Sense == Sense.Minimize ? "  minimize" : "  maximize");
        WriteSum(level.ObjectiveTerms);
        line.EndLine();
        foreach (Row row in level.Rows)
        {
            WriteRow(row);
        }
    }

    /// <summary>Neighbours with the same domain share a statement.</summary>
    private void WriteVariables(IReadOnlyList<Variable> variables)
    {
        for (int next = 0; next < variables.Count;)
        {
            string domain = Domain(variables[next]);
            line.Write($"  var {variableNames[variables[next++].Index]}");
            while (next < variables.Count && Domain(variables[next]) == domain)
            {
                line.Write(",");
                line.WriteWrapped(variableNames[variables[next++].Index]);
            }

            line.EndLine(domain);
        }
    }

    private void WriteRow(Row row)
    {
        RowType type = RowTypes.Of(row.ExactLower, row.ExactUpper);
        line.Write(type == RowType.Range ? $"  {Spell(row.Name)}: {row.ExactLower} <=" : $"  {Spell(row.Name)}:");
        WriteSum(row.Body);
        line.EndLine(RowTypes.RightSide(row.ExactLower, row.ExactUpper));
    }

    private void WriteSum(Polynomial sum) => line.WriteSum(sum.Terms.Select(term =>
        (term.Coefficient, term.IsProduct ? $"{Spell(term.First)} * {Spell(term.Second)}" : Spell(term.First))));

    private string Spell(Symbol symbol) =>
        symbol == Symbol.One ? "" : symbol.IsDual ? $"dual({Spell(model.Rows[symbol.Index].Name)})" : variableNames[symbol.Index];
}
