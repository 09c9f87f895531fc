namespace Bilevel.Cli.Reports;

/// <summary>The tables of each level: its values, and its rows with those that bind marked.</summary>
internal static class LevelSection
{
    // A page of a large model must still open at once.
    private const int MostFollowers = 100, MostLines = 1000, MostLinesInAll = 10_000, MostLinesUnfolded = 30;

    public static Html Of(Model model, Solution solution)
    {
        int shown = Math.Min(model.Followers.Count, MostFollowers);
        int most = Math.Min(MostLines, MostLinesInAll / (2 * (shown + 1)));
        return Html.Join(
        [
            Of(model.Leader, solution, reply: null, most),
            .. model.Followers.Take(shown).Select((follower, index) => Of(follower, solution, solution.Followers[index], most)),
            shown < model.Followers.Count
                ? Page.Note($"The other {model.Followers.Count - shown} followers are in the output of --json.")
                : Html.Empty,
        ]);
    }

    private static Html Of(Level level, Solution solution, FollowerSolution? reply, int most)
    {
        Line[] variables = [.. level.Variables.Select(
            variable => new Line(variable.Name, solution.Values[variable.Name], variable.Lower, variable.Upper, null))];
        Line[] rows = [.. level.Rows.Select(
            row => new Line(row.Name, solution[row.Expression], row.Lower, row.Upper, reply?.Duals[row.Name]))];
        string[] columns = ["Value", "Lower", "Upper", "Binding"];
        string[] rowHeader = reply is null ? ["Row", .. columns] : ["Row", .. columns, "Dual"];
        return Html.Of($"""
            <h2>{(reply is null ? "Leader" : reply.Name == "follower" ? "Follower" : $"Follower {reply.Name}")}</h2>
            <p>It {(level.Sense == Sense.Minimize ? "minimises" : "maximises")} its objective,
            which comes to <b>{reply?.Objective ?? solution.Objective}</b>.
            {(rows.Length > 0 ? $"Binding rows: {rows.Count(row => row.Binding is not null)} of {rows.Length}." : "")}</p>
            {Table(["Variable", .. columns], variables, "variable", line => line.Value != 0, "nonzero", most)}
            {Table(rowHeader, rows, "row", line => line.Binding is not null, "binding", most)}
            """);
    }

    private static Html Table(string[] header, Line[] lines, string noun, Func<Line, bool> matters, string adjective, int most)
    {
        IEnumerable<Line> shown = lines.Length <= most ? lines : lines.OrderByDescending(matters).Take(most);
        Html table = Page.Table(header, shown.Select(line => Page.Row(line.Cells[..header.Length])));
        Html note = lines.Length <= most
            ? Html.Empty
            : Page.Note($"These are {most} of them, the {adjective} first. --json gives every value and dual.");
        string counts = $"{Words.Count(lines.Length, noun)}, {lines.Count(matters)} {adjective}";
        return lines.Length == 0 ? Html.Empty
            : lines.Length <= MostLinesUnfolded ? table
            : Html.Of($"<details><summary>{counts}</summary>{note}{table}</details>");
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
