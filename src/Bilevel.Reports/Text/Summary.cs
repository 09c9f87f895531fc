using System.Text;

namespace Bilevel.Reports;

/// <summary>A result for people to read.</summary>
internal static class Summary
{
    private const int MostLines = 20;
    private const int LongestFraction = 24;

    /// <summary>The figures and, if the model that was solved is given, the values.</summary>
    public static string Of(Result result, Model? model)
    {
        var text = new StringBuilder();
        Line("Status", result.Explanation is null ? Words.Of(result.Status) : $"{Words.Of(result.Status)}. {result.Explanation}");
        if (result.Objective is not null)
        {
            Line("Objective", Words.Of(result.Objective) + AsFraction(result.ExactObjective));
        }

        if (result.Bound is not null)
        {
            Line("Bound", Words.Of(result.Bound) + (result.Gap is null ? "" : $" (gap {Words.Percent(result.Gap)})"));
        }

        if (Words.WorstCase(result) is string worst)
        {
            Line("Ties", $"{worst} if they go against the leader");
        }

        if (result.IsCertified)
        {
            bool isExact = result.ExactBound is not null && result.ExactBound == result.ExactObjective;
            Line("Proof", isExact ? "written; the optimum is exact" : "written");
        }

        string unit = result.Iterations == 1 ? "subproblem" : "subproblems";
        Line("Work", $"{result.Iterations} {unit} in {Words.Seconds(result.Elapsed)}");
        if (result.Solution is Solution solution && model is not null)
        {
            bool isCut = false;
            foreach (LevelGroup group in LevelGroup.Of(model, solution))
            {
                string objective = group.Levels is [(_, FollowerSolution only)] ? $", objective {Words.Of(only.Objective)}" : "";
                Section(text, group.Title + objective, ItemsOf(group, solution));
                isCut |= TextTables.Append(text, group.Pivots);
            }

            text.Append(isCut ? $"{Environment.NewLine}--tables FOLDER saves the tables whole." : "");
        }

        return text.ToString().TrimEnd();

        void Line(string label, string value) => text.Append(label.PadRight(11)).AppendLine(value);
    }

    private static string AsFraction(string? exact) =>
        exact is { Length: <= LongestFraction } && exact.Contains('/') ? $" = {exact}" : "";

    // All that is in no table.
    private static List<Item> ItemsOf(LevelGroup group, Solution solution)
    {
        HashSet<(bool, string)> tabled =
            [.. group.Pivots.SelectMany(pivot => pivot.Entries, (pivot, entry) => (pivot.Table.IsDual, entry.Name))];
        List<Item> items = [];
        foreach (var (level, reply) in group.Levels)
        {
            items.AddRange(group.Levels.Length > 1 ? [new($"objective of {level.Name}", reply!.Objective)] : []);
            items.AddRange(from variable in level.Variables
                           where !tabled.Contains((false, variable.Name))
                           select new Item(variable.Name, solution.Values[variable.Name]));
            items.AddRange(from row in level.Rows
                           where reply?.Duals.Count > 0
                && !tabled.Contains((true, row.Name))
                           select new Item($"dual({row.Name})", reply!.Duals[row.Name]));
        }

        return items;
    }

    private static void Section(StringBuilder text, string title, List<Item> items)
    {
        List<Item> shown = items.Count <= MostLines ? items : [.. items.Where(item => item.Value != 0).Take(MostLines)];
        int width = shown.Count == 0 ? 0 : shown.Max(item => item.Name.Length);
        text.AppendLine().AppendLine(title);
        shown.ForEach(item => text.Append("  ").Append(item.Name.PadRight(width + 2)).AppendLine(Words.Of(item.Value)));
        if (items.Count - shown.Count is > 0 and int hidden)
        {
            bool areZero = items.Count(item => item.Value != 0) <= MostLines;
            text.Append("  and ").Append(hidden).AppendLine(areZero ? " more, all 0" : " more; --json lists them all");
        }
    }

    private sealed record Item(string Name, double Value);
}
