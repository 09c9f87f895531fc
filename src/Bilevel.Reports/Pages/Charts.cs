using OxyPlot;
using OxyPlot.Axes;

namespace Bilevel.Reports;

/// <summary>The charts over time.</summary>
internal static class Charts
{
    public static Html Convergence(IEnumerable<Progress> history, Result result)
    {
        var moments = history.Select(progress => (progress.Elapsed, progress.Objective, progress.Bound))
            .Where(moment => moment.Elapsed < result.Elapsed).Append((result.Elapsed, result.Objective, result.Bound)).ToArray();
        DataPoint[] best = Steps(moments.Select(moment => (moment.Elapsed.TotalSeconds, moment.Objective)));
        DataPoint[] bound = Steps(moments.Select(moment => (moment.Elapsed.TotalSeconds, moment.Bound)));
        if (best.Length + bound.Length == 0 || result.Status == Status.Unbounded)
        {
            return Page.Note("There is no objective or bound to draw.");
        }

        // Values that differ only by rounding are drawn as one.
        double size = best.Concat(bound).Max(point => Math.Abs(point.Y));
        var values = new LinearAxis { MinimumPadding = 0.06, MaximumPadding = 0.06, MinimumRange = size > 0 ? 1e-3 * size : 1 };
        var chart = new Chart(new LinearAxis { Minimum = 0, Maximum = 1.03 * result.Elapsed.TotalSeconds }, values);
        chart.AddLines("best point", Chart.Blue, 4, best.Length > 0 ? [best] : []);
        chart.AddLines("proved bound", Chart.Orange, 2, bound.Length > 0 ? [bound] : []);
        return chart.ToHtml("convergence", "seconds", "leader's objective", 280);
    }

    /// <param name="seconds">The times of the proved answers, in order.</param>
    /// <param name="models">The number of all models.</param>
    public static Html SolvedByTime(double[] seconds, int models)
    {
        const double Shortest = 1e-3;
        var counts = new LinearAxis { Minimum = 0, Maximum = 1.05 * models, MinimumMajorStep = 1 };
        var chart = new Chart(seconds[^1] > 100 * seconds[0] ? new LogarithmicAxis() : new LinearAxis { Minimum = 0 }, counts);
        var moments = seconds.Select((time, index) => (Math.Max(time, Shortest), (double?)index + 1))
            .Prepend((Math.Max(seconds[0], Shortest), 0));
        chart.AddLines("models with a proved answer within this time", Chart.Blue, 3, [Steps(moments)]);
        return chart.ToHtml("solved", "seconds", "models", 260);
    }

    /// <param name="param">The name of the swept param.</param>
    /// <param name="curves">For each model, its objective by the param's value.</param>
    /// <param name="labels">If the values are no numbers: what the places 0, 1, 2 and so on stand for.</param>
    public static Html Sweep(string param, (string Model, DataPoint[] Points)[] curves, string[]? labels)
    {
        LinearAxis across = labels is null ? new() { MinimumPadding = 0.03, MaximumPadding = 0.03 } : Chart.AxisOf(labels);
        var chart = new Chart(across, new LinearAxis { MinimumPadding = 0.06, MaximumPadding = 0.06 });
        foreach (var ((model, points), color) in curves.Zip(Chart.Palette))
        {
            DataPoint[][] dots = [.. from point in points where point.IsDefined() select new[] { point }];
            chart.AddLines(model, color, 2.5, labels is null ? [points, .. dots] : dots);
        }

        return chart.ToHtml("sweep", param, "leader's objective", 280);
    }

    // A value holds until the next is known.
    private static DataPoint[] Steps(IEnumerable<(double Time, double? Value)> moments)
    {
        DataPoint[] points =
            [.. from moment in moments where moment.Value is not null select new DataPoint(moment.Time, moment.Value!.Value)];
        return [.. points.Take(1), .. points.Zip(points.Skip(1)).SelectMany(
            pair => new[] { new(pair.Second.X, pair.First.Y), pair.Second })];
    }
}
