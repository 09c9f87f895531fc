using System.Diagnostics;
using System.Globalization;

namespace Bilevel.Bench.Harness;

/// <summary>What a finished program wrote and used.</summary>
/// <param name="ExitCode">137 for a program that was killed.</param>
/// <param name="Output">Its standard output.</param>
/// <param name="Errors">Its standard error.</param>
/// <param name="Megabytes">Its peak resident memory.</param>
/// <param name="Seconds">The wall time from its launch to its end.</param>
internal sealed record ChildProcess(int ExitCode, string Output, string Errors, double Megabytes, double Seconds)
{
    private const string GnuTime = "/usr/bin/time";

    public bool WasKilled => ExitCode == 137;

    /// <summary>The seconds that <see cref="Run"/> and a prefix add to the median run of an empty program.</summary>
    public static async Task<double> Overhead(string[] prefix, CancellationToken cancellation)
    {
        const int Runs = 15;
        List<double> wrapped = [], bare = [];
        for (int run = 0; run < Runs; run++)
        {
            wrapped.Add((await Run([.. prefix, "true"], killAfter: 10, cancellation)).Seconds);
            Stopwatch clock = Stopwatch.StartNew();
            using Process process = Process.Start(new ProcessStartInfo("true") { RedirectStandardOutput = true })!;
            await process.StandardOutput.ReadToEndAsync(cancellation);
            await process.WaitForExitAsync(cancellation);
            bare.Add(clock.Elapsed.TotalSeconds);
        }

        return Math.Max(0, wrapped.Order().ElementAt(Runs / 2) - bare.Order().ElementAt(Runs / 2));
    }

    /// <summary>Runs a program to its end, or kills it after so many seconds.</summary>
    /// <remarks>
    /// Polling misses the peak of a short run, and the kernel's figure for a direct child starts at this process's own size.
    /// GNU time is a small parent in between. The new session keeps Ctrl-C from the child, whose early answer would be saved.
    /// </remarks>
    public static async Task<ChildProcess> Run(IEnumerable<string> command, double killAfter, CancellationToken cancellation)
    {
        if (!OperatingSystem.IsLinux() || !File.Exists(GnuTime))
        {
            throw new BenchmarkException($"The benchmark needs Linux with GNU time at {GnuTime}. Install the package 'time'.");
        }

        string[] arguments =
        [
            "--wait", GnuTime, "--quiet", "--format=\\n%M",
            "timeout", "--foreground", "--signal=KILL", killAfter.ToString(CultureInfo.InvariantCulture), .. command,
        ];
        Stopwatch clock = Stopwatch.StartNew();
        using Process process = Process.Start(
            new ProcessStartInfo("setsid", arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        try
        {
            string[] texts = await Task.WhenAll(
                process.StandardOutput.ReadToEndAsync(cancellation), process.StandardError.ReadToEndAsync(cancellation));
            await process.WaitForExitAsync(cancellation);
            double seconds = clock.Elapsed.TotalSeconds;
            int lastLine = texts[1].TrimEnd().LastIndexOf('\n') + 1;
            double kilobytes = double.Parse(texts[1].AsSpan(lastLine), CultureInfo.InvariantCulture);
            return new(process.ExitCode, texts[0], texts[1][..lastLine].Trim(), kilobytes / 1024, seconds);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }
}
