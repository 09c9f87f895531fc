using OxyPlot;
using OxyPlot.Axes;

namespace Bilevel.Reports;

/// <summary>Draws a <see cref="Plane"/>.</summary>
internal static class PlaneSection
{
    private static readonly OxyColor Pale = OxyColor.FromArgb(60, 0xb4, 0xbc, 0xc8);
    private static readonly OxyColor Shade = OxyColor.FromArgb(70, 0x7f, 0xad, 0xe6);

    public static Html Of(Model model, Relaxation relax, Result result, Result? relaxed)
    {
        var plane = new Plane(model, relax);
        DataPoint[] answer = PointOf(result), relaxedOptimum = relaxed?.Status == Status.Optimal ? PointOf(relaxed) : [];
        OxyRect window = plane.Window([.. answer, .. relaxedOptimum]);
        var chart = new Chart(
            new LinearAxis { Minimum = window.Left, Maximum = window.Right },
            new LinearAxis { Minimum = window.Top, Maximum = window.Bottom });
        HalfPlane[] own = [.. plane.Own, .. Plane.Sides(window)];
        DataPoint[] joint = HalfPlane.Corners([.. plane.Joint, .. Plane.Sides(window)]);
        DataPoint[][] replies = plane.HasReplies ? plane.Replies(own) : [];
        chart.AddArea(
            "the follower's rows hold",
            Pale,
            plane.HasReplies && plane.Joint.Length > plane.Own.Length ? HalfPlane.Corners(own) : []);
        chart.AddArea(plane.HasHiddenRows ? "all drawn rows hold" : "all rows hold", Shade, joint);
        Draw(chart, "the follower's reply", Chart.Orange, 2, replies);
        Draw(
            chart,
            plane.HasHiddenRows ? "replies that meet the drawn rows" : "feasible replies",
            Chart.Blue,
            4,
            plane.HasReplies ? plane.Feasible(window) : []);
        Array.ForEach(relaxedOptimum, point => chart.AddMark("optimum of the relaxation", OxyColors.SlateGray, 9, point));
        Array.ForEach(answer, point => chart.AddMark(
            result.Status == Status.Optimal ? "optimum" : "best point found", OxyColors.Crimson, 6, point));
        string?[] notes =
        [
            plane.HasReplies
                ? null
                : "There is no reply curve: that needs one variable of the leader and one of a linear, continuous follower.",
            joint.Length > 0 ? null : "No point meets all rows.",
            plane.HasReplies && replies.Length == 0 ? "The follower has no optimal reply here." : null,
            plane.HasHiddenRows ? "Rows with duals or products are not drawn." : null,
            (plane.X.IsInteger || (plane.Y.IsInteger && relax == Relaxation.None)) && relax != Relaxation.All
                && !(plane.HasReplies && plane.ShowsWholeValues(window))
                ? "Integrality is not drawn."
                : null,
        ];
        return Html.Of($"""
            <h2>The model in the plane</h2>
            {chart.ToHtml("plane", Label(plane.X), Label(plane.Y), 480)}
            {Html.Join(notes.OfType<string>().Select(Page.Note))}
            """);

        DataPoint[] PointOf(Result? source) =>
            source?.Solution?.Values is { } values ? [new(values[plane.X.Name], values[plane.Y.Name])] : [];

        static string Label(Variable variable) => $"{variable.Name} ({variable.Level.Name})";
    }

    private static void Draw(Chart chart, string label, OxyColor color, double thickness, DataPoint[][] pieces)
    {
        if (pieces is [{ Length: > 2 } area])
        {
            chart.AddArea($"{label}: it is indifferent", OxyColor.FromAColor(90, color), area);
        }
        else
        {
            chart.AddLines(label, color, thickness, pieces);
        }
    }
}
