using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Bilevel.Bench.Peers;

/// <summary>For each solver, the share of instances that it closes within a factor of the fastest time on each.</summary>
internal static class PerformanceProfile
{
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#E69F00", "#009E73"];

    public static PlotModel Of(Contest[] contests, Contender[] solvers)
    {
        Contest[] common = [.. contests.Where(contest => solvers.All(contest.Runs.ContainsKey))];
        double[][] factors = [.. solvers.Select(solver => Factors(common, solver))];
        double widest = 2 * factors.SelectMany(own => own).Append(5).Max();
        PlotModel chart = new()
        {
            Title = $"Performance profile on {common.Length} instances",
            Axes =
            {
                new LogarithmicAxis
                {
                    Position = AxisPosition.Bottom, Title = "Time over the fastest solver's", Minimum = 1, Maximum = widest,
                },
                new LinearAxis { Title = "Instances closed, %", Minimum = 0, Maximum = 101, MajorGridlineStyle = LineStyle.Dot },
            },
            Legends = { new Legend { LegendPosition = LegendPosition.RightBottom } },
        };
        foreach (var (k, own) in factors.Index())
        {
            StairStepSeries steps = new() { Title = solvers[k].Name, Color = OxyColor.Parse(Colours[k % Colours.Length]) };
            steps.Points.AddRange(
                from factor in own.Prepend(1).Append(widest).Distinct()
                select new DataPoint(factor, 100.0 * own.Count(other => other <= factor) / Math.Max(1, common.Length)));
            chart.Series.Add(steps);
        }

        return chart;
    }

    private static double[] Factors(Contest[] contests, Contender solver) =>
    [
        .. contests.Where(contest => contest.IsClosedBy(solver))
            .Select(contest => contest.Seconds(solver) / contest.Runs.Keys.Min(contest.Seconds))
            .Order(),
    ];
}
