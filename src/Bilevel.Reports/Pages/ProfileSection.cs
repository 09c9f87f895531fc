using OxyPlot;
using OxyPlot.Axes;

namespace Bilevel.Reports;

/// <summary>
/// Draws the indexed values of a page. Over time, prices and the leader's decisions are steps, and what a follower splits among
/// several units is stacked, one chart for each scenario. A single index that is no time gets bars, and two get a heat map.
/// </summary>
internal sealed class ProfileSection(Model model)
{
    private const int MostCharts = 60, MostPanels = 4, MostLines = 8, MostCells = 500_000, MostSteps = 10_000;

    private readonly HeatMap heatMap = new();
    private int charts;

    /// <summary>Prices come first, since they are what most readers open the page for.</summary>
    public Html Of(Pivot[] pivots, bool isLeader)
    {
        string[] zeros = [.. from pivot in pivots where pivot.IsZero select pivot.Name];
        return Html.Join(
        [
            .. pivots.Where(pivot => !pivot.IsZero).OrderByDescending(IsPrice).Select(pivot => Of(pivot, isLeader)),
            zeros.Length > 0 ? Page.Note($"0 throughout: {string.Join(", ", zeros)}.") : Html.Empty,
        ]);

        bool IsPrice(Pivot pivot) => pivot == Array.Find(pivots, other => other.Table.IsDual && !other.IsZero);
    }

    private static DataPoint[] Steps(IEnumerable<double> values) =>
        [.. values.SelectMany((value, place) => new DataPoint[] { new(place - 0.5, value), new(place + 0.5, value) })];

    // The largest stay apart, and the rest become one.
    private static Series[] Largest(Series[] all)
    {
        HashSet<Series> kept =
            [.. all.OrderByDescending(series => series.Values.Sum()).Take(all.Length > MostLines ? MostLines - 1 : MostLines)];
        Series[] rest = [.. all.Where(series => !kept.Contains(series))];
        double?[] sums = [.. all[0].Values.Select((_, place) => rest.Sum(series => series.Values[place]))];
        return [.. all.Where(kept.Contains), .. rest.Length > 0 ? new Series[] { new([$"{rest.Length} others"], sums) } : []];
    }

    private static Chart NewChart(Pivot pivot, bool startsAtZero, double highest = double.NaN)
    {
        var up = new LinearAxis
        {
            Minimum = startsAtZero ? 0 : double.NaN,
            Maximum = 1.05 * highest,
            MinimumPadding =
            0.06,
            MaximumPadding = 0.06
        };
        return new(Chart.AxisOf(pivot.Axis), up);
    }

    private Html Of(Pivot pivot, bool isLeader)
    {
        if (charts >= MostCharts || pivot.Axis.Length > MostSteps || (long)pivot.SeriesCount * pivot.Axis.Length > MostCells)
        {
            return Page.Note($"{pivot.Name} is not drawn, to keep the page small. Its values are listed below.");
        }

        Series[] all = [.. pivot.Series];
        bool isStacked = pivot.IsOverTime && !isLeader && !pivot.Table.IsDual
            && Array.TrueForAll(pivot.Entries, entry => model.FindVariable(entry.Name)!.Lower >= 0)
            && pivot.Others.Length > (pivot.FollowerIndex >= 0
            && all.DistinctBy(series => series.Keys[pivot.FollowerIndex]).Count() <= MostLines ? 1 : 0);
        IEnumerable<Html> figures = pivot switch
        {
            { Axis.Length: 1, SeriesCount: 1 } => [Page.Figures((pivot.Name, all[0].Values[0]))],
            { IsOverTime: false, Others: [] } => [Bars(pivot, all[0])],
            { IsOverTime: false } => [heatMap.Of(pivot, all)],
            _ => Panels(pivot, all, isStacked),
        };
        string state = all.Length > MostLines ? " open" : "";
        Html map = pivot is { IsOverTime: true, SeriesCount: > 1 }
            ? Html.Of($"<details{state}><summary>As a heat map</summary>{heatMap.Of(pivot, all)}</details>")
            : Html.Empty;
        return Html.Of(
            $"<h3>{pivot.Name} by {string.Join(", ", [.. pivot.Others, pivot.AxisName])}</h3>{Html.Join(figures)}{map}");
    }

    // Scenarios are alternatives, so they are never added up.
    private IEnumerable<Html> Panels(Pivot pivot, Series[] all, bool isStacked)
    {
        int apart = pivot.Others.Length > 1 ? pivot.FollowerIndex : -1;
        var panels = (
            from series in all
            group series with { Keys = [.. series.Keys.Where((_, place) => place != apart)] }
                by apart < 0 ? pivot.Name : $"{pivot.Name}, {pivot.Others[apart]} {series.Keys[apart]}").ToArray();
        double highest = panels.Max(panel => pivot.Axis.Select((_, place) => panel.Select(series => series.Values[place] ?? 0))
            .Max(values => isStacked ? values.Sum() : values.Max()));
        panels = Array.FindAll(panels, panel => panel.Any(series => !series.IsZero));
        foreach (var panel in panels.Take(MostPanels))
        {
            Chart chart = isStacked ? Stack(pivot, Largest([.. panel]), highest) : Lines(pivot, [.. panel], highest);
            yield return chart.ToHtml($"profile{++charts}", pivot.AxisName, panel.Key, 230);
        }

        if (panels.Length > MostPanels)
        {
            yield return Page.Note($"These are the first {MostPanels} of {panels.Length}.");
        }
    }

    private static Chart Stack(Pivot pivot, Series[] layers, double highest)
    {
        Chart chart = NewChart(pivot, startsAtZero: true, highest);
        double[] below = new double[pivot.Axis.Length];
        foreach (var (index, layer) in layers.Index().Where(layer => !layer.Item.IsZero))
        {
            double[] above = [.. below.Zip(layer.Values, (floor, value) => floor + (value ?? 0))];
            chart.AddBand(layer.Label, Chart.Palette[index], Steps(below), Steps(above));
            below = above;
        }

        return chart;
    }

    private static Chart Lines(Pivot pivot, Series[] all, double highest)
    {
        // Too many lines are shown by their range and their mean.
        Series[] lines = all.Length <= MostLines
            ? all
            : [Each("highest", values => values.Max()), Each("mean", values => values.Average()), Each(
                "lowest", values => values.Min())];
        bool isPositive = Array.TrueForAll(pivot.Entries, entry => entry.Value >= 0);
        Chart chart = NewChart(pivot, startsAtZero: isPositive, isPositive ? highest : double.NaN);
        foreach (var (index, line) in lines.Index())
        {
            // Earlier lines are thicker, so that one which a later one covers still shows.
            DataPoint[] steps = Steps(line.Values.Select(value => value ?? double.NaN));
            chart.AddLines(line.Label, Chart.Palette[index],
                2 + (Math.Min(4.0, 1.5 * lines.Length) * (lines.Length - 1 - index) / lines.Length), [steps]);
        }

        return chart;

        Series Each(string label, Func<IEnumerable<double?>, double?> combine) =>
            new([$"{label} of {all.Length}"],
                [.. pivot.Axis.Select((_, place) => combine(all.Select(series => series.Values[place])))]);
    }

    private Html Bars(Pivot pivot, Series series)
    {
        Chart chart = NewChart(pivot, startsAtZero: !series.Values.Any(value => value < 0));
        chart.AddBars(Chart.Blue, [.. series.Values.Select(value => value ?? 0)]);
        return chart.ToHtml($"profile{++charts}", pivot.AxisName, pivot.Name, 200);
    }
}
