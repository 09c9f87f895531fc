using System.Globalization;
using Bilevel.Formats;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using PlotSeries = OxyPlot.Series.Series;

namespace Bilevel.Reports;

/// <summary>
/// A chart as inline SVG. Its words are set in HTML around it, since OxyPlot would read some names as formulas.
/// </summary>
internal sealed class Chart
{
    public static readonly OxyColor Blue = OxyColor.FromRgb(0x1d, 0x5f, 0xb4), Orange = OxyColor.FromRgb(0xd9, 0x73, 0x0d);

    public static readonly OxyColor[] Palette =
    [
        Blue, Orange,
        .. new uint[] { 0xff2a9d6f, 0xffb8434e, 0xff7a5cb8, 0xff8c6d46, 0xffd36fae, 0xff3fb0c9 }.Select(OxyColor.FromUInt32),
    ];

    private readonly PlotModel plot =
        new() { Culture = CultureInfo.InvariantCulture, PlotAreaBorderColor = OxyColors.Silver, Padding = new(16, 8, 24, 4) };
    private readonly List<Html> legend = [];

    public Chart(Axis across, Axis up)
    {
        (across.Position, up.Position) = (AxisPosition.Bottom, AxisPosition.Left);
        foreach (Axis axis in new[] { across, up })
        {
            (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, OxyColor.FromRgb(0xec, 0xef, 0xf3));
            (axis.TickStyle, axis.StringFormat) = (TickStyle.None, "G10");
            plot.Axes.Add(axis);
        }
    }

    /// <summary>An axis with a key at each of the places 0, 1, 2 and so on, and as many of them written as fit.</summary>
    public static LinearAxis AxisOf(string[] keys)
    {
        // Without an opening brace, nothing is a formula.
        string[] labels = [.. keys.Select(key => Characters.Harmless(Characters.Cut(key, 18).ToString()).Replace('{', '('))];
        double fitting = 720.0 / (14 + (7 * labels.Max(label => label.Length)));
        return new()
        {
            Minimum = -0.5,
            Maximum = labels.Length - 0.5,
            MajorStep = Math.Ceiling(labels.Length / fitting),
            MinorStep = labels.Length,
            LabelFormatter = place => labels.ElementAtOrDefault((int)Math.Round(place)) ?? "",
        };
    }

    /// <summary>Draws each path as a line, or as a dot where it has no length.</summary>
    public void AddLines(string label, OxyColor color, double thickness, IEnumerable<DataPoint[]> paths)
    {
        Add(label, color, "line", paths.Select(Line));

        PlotSeries Line(DataPoint[] path) => path.Distinct().Count() == 1
            ? Dot(path[0], color, thickness + 1)
            : new LineSeries { Color = color, StrokeThickness = thickness, MinimumSegmentLength = 0, ItemsSource = path };
    }

    public void AddArea(string label, OxyColor color, DataPoint[] corners)
    {
        var area = new AreaSeries { Color = OxyColor.FromAColor(255, color), Fill = color, StrokeThickness = 1 };
        area.Points.AddRange([.. corners, .. corners.Take(1)]);
        area.Points2.AddRange(corners.Take(1));
        Add(label, color, "area", corners.Length > 0 ? [area] : []);
    }

    public void AddBand(string label, OxyColor color, DataPoint[] lower, DataPoint[] upper)
    {
        var band = new AreaSeries { Color = OxyColors.Transparent, Fill = color, MinimumSegmentLength = 0 };
        band.Points.AddRange(upper);
        band.Points2.AddRange(lower);
        Add(label, color, "area", [band]);
    }

    /// <summary>A bar at each of the places 0, 1, 2 and so on.</summary>
    public void AddBars(OxyColor color, double[] heights)
    {
        var bars = new RectangleBarSeries { FillColor = color, StrokeThickness = 0 };
        foreach (var (place, height) in heights.Index())
        {
            bars.Items.Add(new(place - 0.35, 0, place + 0.35, height));
        }

        plot.Series.Add(bars);
    }

    public void AddMark(string label, OxyColor color, double size, DataPoint point) =>
        Add(label, color, "mark", [Dot(point, color, size)]);

    /// <param name="id">Unique within the page.</param>
    /// <param name="across">What the horizontal axis shows.</param>
    /// <param name="up">What the vertical axis shows.</param>
    /// <param name="height">For a width of 840.</param>
    public Html ToHtml(string id, string across, string up, int height)
    {
        // OxyPlot numbers its clipping paths from 1 in each chart, and gives no viewBox to scale by.
        string svg = SvgExporter.ExportToString(plot, 840, height, isDocument: false)
            .Replace("clipPath id=\"", $"clipPath id=\"{id}-")
            .Replace("url(#", $"url(#{id}-");
        string content = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        return Html.Of($"""
            <figure id="{id}">
            <div class="axis">{up}</div>
            <svg viewBox="0 0 840 {height}" role="img" aria-label="{up} against {across}">{Html.Trusted(content)}
            <div class="axis across">{across}</div>
            <figcaption>{Html.Join(legend)}</figcaption>
            </figure>
            """);
    }

    private static ScatterSeries Dot(DataPoint point, OxyColor color, double size) =>
        new() { MarkerType = MarkerType.Circle, MarkerFill = color, MarkerSize = size, Points = { new(point.X, point.Y) } };

    private void Add(string label, OxyColor color, string shape, IEnumerable<PlotSeries> series)
    {
        int before = plot.Series.Count;
        series.ToList().ForEach(plot.Series.Add);
        if (plot.Series.Count > before && label != "")
        {
            string rgba = Convert.ToHexString([color.R, color.G, color.B, color.A]);
            legend.Add(Html.Of($"<span><i class=\"{shape}\" style=\"background: #{rgba}\"></i>{label}</span>"));
        }
    }
}
