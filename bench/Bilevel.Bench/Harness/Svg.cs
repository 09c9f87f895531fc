using OxyPlot;
using OxyPlot.Axes;

namespace Bilevel.Bench.Harness;

/// <summary>Saves charts at one size, on white so that they can be read on a dark page.</summary>
internal static class Svg
{
    public static void Save(PlotModel chart, string path)
    {
        (chart.Background, chart.DefaultFont) = (OxyColors.White, "Helvetica, Arial, sans-serif");
        foreach (Axis axis in chart.Axes)
        {
            axis.AxisTitleDistance = 12;
        }

        // Not every viewer knows SVG's baseline attribute.
        SvgExporter exporter = new() { Width = 760, Height = 440, IsDocument = false, UseVerticalTextAlignmentWorkaround = true };
        exporter.TextMeasurer = new RoomyText();
        Output.Save(path, exporter.ExportToString(chart));
    }

    /// <summary>The exporter's own measure of text falls short of what viewers draw, and a legend is clipped to it.</summary>
    private sealed class RoomyText() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(0.6 * fontSize * (text?.Length ?? 0), fontSize);
    }
}
