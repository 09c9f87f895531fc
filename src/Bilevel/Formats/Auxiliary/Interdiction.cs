using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// MibS's short form for interdiction. The model file holds the follower alone: n columns y with upper bounds u, m rows,
/// and an objective f. The AUX adds a cost IC for each column and a budget IB, which stand for
/// <code>
/// leader     min -f'y   subject to  IC'x &lt;= IB,  x binary
/// follower   LO'y       subject to  the m rows,  y_j + u_j x_j &lt;= u_j
/// </code>
/// The AUX counts x before y, and the budget before the m rows and the n links. Here x and the new rows are appended.
/// </summary>
internal static class Interdiction
{
    public static FlatFollower Expand(FlatProgram program, AuxContent content, TextSource source)
    {
        var (n, m) = (program.Columns.Count, program.Rows.Count);
        if (content.InterdictionCosts.Count != n || content.InterdictionBudget is not { } budget)
        {
            throw source.Error(
                $"An interdiction problem needs one IB line and an IC line for each of the {n} columns; "
                + $"there are {(content.InterdictionBudget is null ? 0 : 1)} and {content.InterdictionCosts.Count}.",
                "Add what is missing, and check that the file is whole.");
        }

        if (program.Sos1Sets.Count > 0 || Array.Exists(program.Objective, term => term.IsProduct))
        {
            throw source.Error("An interdiction problem must be linear.", "Remove the quadratic terms and SOS sets.");
        }

        int[] columns = FlatFollower.FindIndices(content.Columns, 2 * n, "column", source);
        int[] rows = FlatFollower.FindIndices(content.Rows, 1 + m + n, "row", source);
        if (columns.Length != n || columns.Any(column => column < n) || rows.Length != m + n || rows.Contains(0))
        {
            throw source.Error(
                "The follower of an interdiction problem has all of the model's columns and rows, and the links.",
                $"List LC {n} to {(2 * n) - 1} and LR 1 to {m + n}.");
        }

        var spending = new Term[n];
        for (int y = 0; y < n; y++)
        {
            source.Reading.Cancellation.ThrowIfCancellationRequested();
            spending[y] = new(content.InterdictionCosts[y], AddInterdiction(program, y, source));
        }

        string name = program.Rows.UnusedName("budget");
        program.Rows.Add(new(name) { Terms = spending, Lower = double.NegativeInfinity, Upper = budget });
        program.Constant = -program.Constant;
        program.Objective = Array.ConvertAll(program.Objective, term => term with { Coefficient = -term.Coefficient });
        return new(
            [.. columns.Select(y => y - n)],
            [.. rows.Select(row => row - 1)],
            [.. content.Costs],
            content.Sense ?? Sense.Minimize);
    }

    /// <summary>Adds the x that switches this y off, and the row that links them.</summary>
    private static Symbol AddInterdiction(FlatProgram program, int y, TextSource source)
    {
        FlatColumn column = program.Columns[y];
        if (column.Upper.Value >= ModelRules.Infinite)
        {
            throw source.Error(
                $"Column {Characters.Quote(column.Name)} can be interdicted but has no upper bound.",
                "Give it one in the model file.");
        }

        string name = program.Columns.UnusedName($"interdict_{column.Name}");
        var x = Symbol.OfVariable(program.Columns.Add(new(name) { Upper = 1, IsInteger = true }));
        program.Rows.Add(new(program.Rows.UnusedName($"link_{column.Name}"))
        {
            Terms = [new(1, Symbol.OfVariable(y)), new(column.Upper, x)],
            Lower = double.NegativeInfinity,
            Upper = column.Upper,
        });
        return x;
    }
}
