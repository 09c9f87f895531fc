using Bilevel.Bench.Harness;
using OxyPlot;

namespace Bilevel.Bench.Paper;

/// <summary>A Markdown page whose generated parts lie between the comments "begin NAME" and "end NAME".</summary>
internal sealed class Page(string path)
{
    private string text = File.ReadAllText(path).ReplaceLineEndings("\n");

    /// <exception cref="BenchmarkException">The page has no such section.</exception>
    public void Fill(string name, string content)
    {
        var (begin, end) = ($"<!-- begin {name} -->", $"<!-- end {name} -->");
        int start = text.IndexOf(begin, StringComparison.Ordinal);
        int stop = start < 0 ? -1 : text.IndexOf(end, start, StringComparison.Ordinal);
        text = stop >= 0
            ? $"{text[..start]}{begin}\n\n{content}\n{text[stop..]}"
            : throw new BenchmarkException($"{path} has no section '{name}'. Put back the lines {begin} and {end}.");
    }

    /// <summary>Saves a chart beside the page, and returns the Markdown that shows it.</summary>
    public string Figure(string name, PlotModel chart)
    {
        string file = $"figures/paper-{name}.svg";
        Svg.Save(chart, Path.Combine(Path.GetDirectoryName(path)!, file));
        return $"![{chart.Title}]({file})\n";
    }

    public void Save() => Output.Save(path, text);
}
