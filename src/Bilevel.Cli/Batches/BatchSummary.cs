using Bilevel.Cli.Reports;

namespace Bilevel.Cli.Batches;

/// <summary>The end of every call of a batch: the CSV, the page and a few lines.</summary>
internal static class BatchSummary
{
    /// <summary>Writes them, and returns the worst exit code among the models.</summary>
    public static int Conclude(BatchFolder batch, string[] models, Terminal terminal)
    {
        Func<string, string> name = ModelList.Namer(models);
        Line[] lines = [.. models.Select(model => new Line(name(model), batch.Find(model), batch.ResultOf(model)))];
        string counts = string.Join(
            ", ",
            lines.CountBy(line => line.Outcome.Status).OrderBy(pair => -pair.Value).Select(pair => $"{pair.Value} {pair.Key}"));
        var (csv, page) = (Path.Join(batch.Folder, "summary.csv"), Path.Join(batch.Folder, "summary.html"));
        Csv.Write(csv, lines.Select(Cells).Prepend(
            ["model", "status", "objective", "bound", "gap", "iterations", "seconds", "message", "result"]));
        Page.Write(page, "Batch summary", Body(batch, lines, counts));

        foreach (Line line in lines.Where(line => line.Outcome.Status is Outcome.Error or Outcome.Crashed))
        {
            terminal.Error.WriteLine($"error: {Words.Printable($"{line.Name}: {line.Outcome.Explanation?.Split('\n')[0]}")}");
        }

        terminal.Out.WriteLine($"{Words.Count(lines.Length, "model")}: {counts}.");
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
        ];
    }

    private static Html Body(BatchFolder batch, Line[] lines, string counts)
    {
        double[] seconds =
            [.. from line in lines where line.Outcome.ToExitCode() == ExitCode.Proved select line.Outcome.Seconds ?? 0];
        Html chart = seconds.Length < 2
            ? Html.Empty
            : Html.Of($"<h2>Proved answers by time</h2>{Charts.SolvedByTime([.. seconds.Order()], lines.Length)}");
        return Html.Of($"""
            <p class="lead">{Words.Count(lines.Length, "model")}: {counts}.</p>
            <p>Options: <code>{(batch.Options.Length > 0 ? string.Join(' ', batch.Options) : "the defaults")}</code></p>
            {chart}
            <h2>Models</h2>
            {Page.Table(["Model", "Status", "Objective", "Bound", "Gap", "Subproblems", "Time"], lines.Select(Row))}
            """);
    }

    private static Html Row(Line line)
    {
        Outcome outcome = line.Outcome;
        Html name = line.Link is null ? Html.Of($"{line.Name}") : Html.Of($"<a href=\"{line.Link}\">{line.Name}</a>");
        return Page.Row(
            line.Message is "" ? name : Html.Of($"{name}<small>{line.Message}</small>"),
            Page.Badge(outcome.Status),
            outcome.Objective,
            outcome.Bound,
            outcome.Gap is null ? null : Words.Percent(outcome.Gap),
            outcome.Iterations,
            outcome.Seconds is double seconds ? Words.Seconds(TimeSpan.FromSeconds(seconds)) : null);
    }

    private sealed record Line(string Name, Outcome Outcome, string Result)
    {
        public string? Link => Outcome.Status == Outcome.Pending ? null : Result;

        public string Message => string.Join('\n', (Outcome.Batch?.Warnings ?? []).Prepend(Outcome.Explanation).OfType<string>());
    }
}
