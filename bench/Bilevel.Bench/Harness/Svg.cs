using OxyPlot;

namespace Bilevel.Bench.Harness;

/// <summary>Saves charts at one size, on white so that they can be read on a dark page.</summary>
internal static class Svg
{
    public static void Save(PlotModel chart, string path)
    {
        chart.Background = OxyColors.White;
        Output.Save(path, SvgExporter.ExportToString(chart, width: 760, height: 440, isDocument: false));
    }
}
