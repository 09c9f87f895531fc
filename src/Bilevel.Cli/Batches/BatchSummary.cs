using Bilevel.Formats;
using OxyPlot;

namespace Bilevel.Cli.Batches;

/// <summary>The end of every call of a batch: the CSV, the page and a few lines.</summary>
internal static class BatchSummary
{
    /// <summary>Writes them, and returns the worst exit code among the models.</summary>
    public static int Conclude(BatchFolder batch, BatchItem[] models, Sweep? sweep, Terminal terminal)
    {
        Func<BatchItem, string> name = ModelList.Namer(models);
        Line[] lines = [.. models.Select(model => new Line(name(model), model, batch.Find(model), batch.ResultOf(model)))];
        string counts = string.Join(
            ", ",
            lines.CountBy(line => line.Outcome.Status).OrderBy(pair => -pair.Value).Select(pair => $"{pair.Value} {pair.Key}"));
        var (csv, page) = (Path.Join(batch.Folder, "summary.csv"), Path.Join(batch.Folder, "summary.html"));
        string[] header = ["model", "status", "objective", "bound", "gap", "iterations", "seconds", "message", "result"];
        CsvWriter.Write(csv, lines.Select(Cells).Prepend(sweep is null ? [.. header] : [.. header, sweep.Name]));
        OutputFile.WriteText(page, writer => writer.Write(Page.Of("Batch summary", Body(batch, lines, sweep, counts))));

        foreach (Line line in lines.Where(line => line.Outcome.Status is Outcome.Error or Outcome.Crashed))
        {
            terminal.Error.WriteLine(
                $"error: {Characters.Harmless($"{line.Title}: {line.Outcome.Explanation?.Split('\n')[0]}")}");
        }

        terminal.Out.WriteLine($"{Words.Count(lines.Length, sweep is null ? "model" : "solve")}: {counts}.");
        terminal.Out.WriteLine(csv);
        terminal.Out.WriteLine(page);
        return lines.Max(line => line.Outcome.ToExitCode());
    }

    private static object?[] Cells(Line line)
    {
        Outcome outcome = line.Outcome;
        return
        [
            line.Name,
            outcome.Status,
            outcome.Objective,
            outcome.Bound,
            outcome.Gap,
            outcome.Iterations,
            outcome.Seconds,
            line.Message,
            line.Link,
            .. line.Item.SweptValue is string value ? [Pivot.NumberOf(value) ?? (object)value] : Array.Empty<object>(),
        ];
    }

    private static Html Body(BatchFolder batch, Line[] lines, Sweep? sweep, string counts)
    {
        double[] seconds =
            [.. from line in lines where line.Outcome.ToExitCode() == ExitCode.Proved select line.Outcome.Seconds ?? 0];
        Html chart = seconds.Length < 2
            ? Html.Empty
            : Html.Of($"<h2>Proved answers by time</h2>{Charts.SolvedByTime([.. seconds.Order()], lines.Length)}");
        return Html.Of($"""
            <p class="lead">{Words.Count(lines.Length, sweep is null ? "model" : "solve")}: {counts}.</p>
            <p>Options: <code>{(batch.Options.Length > 0 ? string.Join(' ', batch.Options) : "the defaults")}</code></p>
            {(sweep is null ? Html.Empty : Curves(lines, sweep))}
            {chart}
            <h2>Models</h2>
            {Page.Table(["Model", "Status", "Objective", "Bound", "Gap", "Subproblems", "Time"], lines.Select(Row))}
            """);
    }

    // Only optima are drawn, since a point of another solve may be far from one.
    private static Html Curves(Line[] lines, Sweep sweep)
    {
        bool areNumbers = Array.TrueForAll(sweep.Values, value => Pivot.NumberOf(value) is not null);
        var curves = (
            from line in lines
            let across = areNumbers
                ? Pivot.NumberOf(line.Item.SweptValue!)!.Value
                : Array.IndexOf(sweep.Values, line.Item.SweptValue)
            orderby across
            group new DataPoint(
                across, line.Outcome is { Status: "optimal", Objective: double value } ? value : double.NaN) by line.Name
            into points
            where points.Any(point => point.IsDefined())
            select (points.Key, points.ToArray())).ToArray();
        int drawn = curves.Take(Chart.Palette.Length).Sum(curve => curve.Item2.Count(point => point.IsDefined()));
        string note = $"{drawn} of {lines.Length} solves are drawn: the proved optima of up to {Chart.Palette.Length} models.";
        return Html.Of($"""
            <h2>Optimum by {sweep.Name}</h2>
            {(drawn > 0 ? Charts.Sweep(sweep.Name, curves, areNumbers ? null : sweep.Values) : Html.Empty)}
            {(drawn < lines.Length ? Page.Note(note) : Html.Empty)}
            """);
    }

    private static Html Row(Line line)
    {
        Outcome outcome = line.Outcome;
        Html name = line.Link is null ? Html.Of($"{line.Title}") : Html.Of($"<a href=\"{line.Link}\">{line.Title}</a>");
        return Page.Row(
            line.Message is "" ? name : Html.Of($"{name}<small>{line.Message}</small>"),
            Page.Badge(outcome.Status),
            outcome.Objective,
            outcome.Bound,
            outcome.Gap is null ? null : Words.Percent(outcome.Gap),
            outcome.Iterations,
            outcome.Seconds is double seconds ? Words.Seconds(TimeSpan.FromSeconds(seconds)) : null);
    }

    private sealed record Line(string Name, BatchItem Item, Outcome Outcome, string Result)
    {
        public string Title => Item.Swept is null ? Name : $"{Name} {Item.Swept}";

        public string? Link => Outcome.Status == Outcome.Pending ? null : Result;

        public string Message => string.Join('\n', (Outcome.Batch?.Warnings ?? []).Prepend(Outcome.Explanation).OfType<string>());
    }
}
