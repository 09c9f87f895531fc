using System.Runtime.InteropServices;

namespace Bilevel.Bench.Paper;

/// <summary>Puts the runs into the sections of docs/paper.md.</summary>
internal static class Report
{
    /// <returns>The text on how many large instances were closed.</returns>
    public static string Write(Page page, Plan plan, Func<Job, Run> runOf, int atOnce)
    {
        var (small, large, charts) = (new SmallSections(plan, runOf), new LargeSections(plan, runOf), new Charts(plan, runOf));
        page.Fill("machine", $"Measured on {Processor()} ({Environment.ProcessorCount} logical cores) with "
            + $"{RuntimeInformation.FrameworkDescription}, {atOnce} {(atOnce == 1 ? "solve" : "solves")} at a time.\n");
        page.Fill("choices", small.Choices());
        page.Fill("trace", small.Trace());
        page.Fill("solutions", small.Solutions());
        page.Fill("iterations", $"{small.Iterations()}\n{page.Figure("iterations", charts.Iterations())}");
        page.Fill("times", $"{small.Times()}\n{page.Figure("times", charts.Times())}");
        page.Fill("convergence", page.Figure("convergence", charts.Convergence(Published.Problems[0])));
        page.Fill("big-m", small.BigM());
        page.Fill("closed", $"{large.Closed()}\n{page.Figure("closed", charts.Closed())}");
        page.Fill("means", large.Means());
        page.Fill("methods", large.Methods());
        page.Save();
        return large.Closed();
    }

    private static string Processor()
    {
        const string Facts = "/proc/cpuinfo";
        IEnumerable<string> lines = File.Exists(Facts) ? File.ReadLines(Facts) : [];
        return lines.FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':', 2)[^1].Trim()
            ?? $"{RuntimeInformation.ProcessArchitecture}";
    }
}
