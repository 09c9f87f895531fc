namespace Bilevel.Reports;

/// <summary>The section of each level: its charts, its values, and its rows with those that bind marked.</summary>
internal sealed class LevelSection(Model model, Solution solution)
{
    // A page of a large model must still open at once, so the lines beyond these are plain text.
    private const int MostSections = 100, MostLines = 1000, MostLinesInAll = 10_000, MostLinesUnfolded = 30;

    private readonly ProfileSection profiles = new(model);

    public bool HasLongLists { get; private set; }

    public Html ToHtml()
    {
        LevelGroup[] groups = LevelGroup.Of(model, solution);
        if (groups.Length > MostSections + 1)
        {
            (Level, FollowerSolution?)[] rest = [.. groups[MostSections..].SelectMany(group => group.Levels)];
            groups = [.. groups[..MostSections], new($"The other {rest.Length} followers", rest, [])];
        }

        return Html.Join(groups.Select(group => Of(group, Math.Min(MostLines, MostLinesInAll / (2 * groups.Length)))));
    }

    private Html Of(LevelGroup group, int most)
    {
        Line[] variables = [.. group.Levels.SelectMany(one => one.Level.Variables).Select(
            variable => new Line(variable.Name, solution.Values[variable.Name], variable.Lower, variable.Upper, null))];
        Line[] rows = [.. group.Levels.SelectMany(
            one => one.Level.Rows,
            (one, row) => new Line(
                row.Name, solution[row.Expression], row.Lower, row.Upper, one.Reply?.Duals.Count > 0
                    ? one.Reply.Duals[row.Name]
                    : null))];
        var (first, reply) = group.Levels[0];
        string[] columns = ["Value", "Lower", "Upper", "Binding"];
        string[] rowHeader = Array.TrueForAll(rows, row => row.Dual is null) ? ["Row", .. columns] : ["Row", .. columns, "Dual"];
        Html objective = group.Levels.Length > 1
            ? Table(["Follower", "Objective"], [.. group.Levels.Select(ObjectiveOf)], "follower", line =>
                line.Value != 0, "nonzero", most)
            : Html.Of($"""
                <p>It {(first.Sense == Sense.Minimize ? "minimises" : "maximises")} its objective,
                which comes to <b>{reply?.Objective ?? solution.Objective}</b>.
                {(rows.Length > 0 ? $"Binding rows: {rows.Count(row => row.Binding is not null)} of {rows.Length}." : "")}</p>
                """);
        return Html.Of($"""
            <h2>{group.Title}</h2>
            {objective}
            {profiles.Of(group.Pivots, isLeader: reply is null)}
            {Table(["Variable", .. columns], variables, "variable", line => line.Value != 0, "nonzero", most)}
            {Table(rowHeader, rows, "row", line => line.Binding is not null, "binding", most)}
            """);

        static Line ObjectiveOf((Level Level, FollowerSolution? Reply) one) =>
            new(one.Level.Name, one.Reply!.Objective, 0, 0, null);
    }

    private Html Table(string[] header, Line[] lines, string noun, Func<Line, bool> matters, string adjective, int most)
    {
        Line[] ordered = lines.Length <= most ? lines : [.. lines.OrderByDescending(matters)];
        Html table = Page.Table(header, ordered.Take(most).Select(line => Page.Row(line.Cells[..header.Length])));
        if (lines.Length <= MostLinesUnfolded)
        {
            return lines.Length == 0 ? Html.Empty : table;
        }

        HasLongLists = true;
        IEnumerable<Html> text = ordered.Skip(most).Select(line => Html.Join(
            [.. line.Cells[..header.Length].Select(
                (cell, place) => Html.Of($"{Html.Trusted(place > 0 ? "\t" : "")}{cell}")), Html.Trusted("\n")]));
        Html rest = lines.Length <= most ? Html.Empty : Html.Of($"""
            <details><summary>The other {lines.Length - most}, which the filter finds too</summary>
            <pre>{Html.Join(text)}</pre></details>
            """);
        return Html.Of($"""
            <details class="list"><summary>{Words.Count(lines.Length, noun)}, {lines.Count(matters)} {adjective}</summary>
            <input type="search" placeholder="Filter" aria-label="Filter the {noun}s" hidden>
            {table}<output></output>{rest}</details>
            """);
    }

    private sealed record Line(string Name, double Value, double Lower, double Upper, double? Dual)
    {
        public string? Binding => Lower == Upper ? "equality" : IsAt(Lower) ? "at lower" : IsAt(Upper) ? "at upper" : null;

        public object?[] Cells => [Name, Value, Finite(Lower), Finite(Upper), Binding, Dual];

        private static double? Finite(double bound) => double.IsFinite(bound) ? bound : null;

        private bool IsAt(double bound) =>
            double.IsFinite(bound) && Math.Abs(Value - bound) <= (bound == 0 ? 1e-9 : 1e-7 * Math.Abs(bound));
    }
}
