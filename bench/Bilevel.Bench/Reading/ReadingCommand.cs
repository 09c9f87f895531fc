using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Bilevel.Bench.Harness;

namespace Bilevel.Bench.Reading;

/// <summary>Measures how the time and memory of reading grow with the model, each reading in a fresh process.</summary>
internal static class ReadingCommand
{
    private static readonly string[] Formats = ["blp", "mps", "lp"];

    public static Command Create()
    {
        Option<int> small = new("--small")
        {
            Description = "Non-zeros of the small model.",
            DefaultValueFactory = _ => 1_000_000,
        };
        Option<int> large = new("--large")
        {
            Description = "Non-zeros of the large model.",
            DefaultValueFactory = _ => 10_000_000,
        };
        Option<string> file = new("--file")
        {
            Description = "Only read this model, and print seconds and non-zeros.",
        };
        Command command = new("reading", "Time and peak memory of reading a small and a large model in each format.")
        {
            small, large, file,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            if (parsed.GetValue(file) is { } path)
            {
                ReadOnce(path);
            }
            else
            {
                await Compare(parsed.GetValue(small), parsed.GetValue(large), cancellation);
            }
        });
        return command;
    }

    private static void ReadOnce(string path)
    {
        long start = Stopwatch.GetTimestamp();
        Model model = ModelFile.Read(path);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        Console.WriteLine(FormattableString.Invariant($"{seconds} {NonZeros(model)}"));
    }

    private static async Task Compare(int small, int large, CancellationToken cancellation)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("bilevel-reading-");
        try
        {
            Console.WriteLine($"Reading {small:N0} and {large:N0} non-zeros.\n");
            Console.WriteLine("| Columns of a row | Format | Small, s | Large, s | Ratio | Small, MB | Large, MB | Ratio |");
            Console.WriteLine("|---|---|---|---|---|---|---|---|");
            var (smallStem, largeStem) = (Path.Combine(folder.FullName, "small"), Path.Combine(folder.FullName, "large"));
            foreach (var (shape, band) in new[] { ("within 1,000", 1000), ("anywhere", int.MaxValue) })
            {
                var (few, many) = (Generate(smallStem, small, band), Generate(largeStem, large, band));

                // Hands the generator's memory back before anything is measured.
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
                foreach (string format in Formats)
                {
                    var a = await Measure($"{smallStem}.{format}", few, cancellation);
                    var b = await Measure($"{largeStem}.{format}", many, cancellation);
                    Console.WriteLine(
                        $"| {shape} | {format} | {a.Seconds:F2} | {b.Seconds:F2} | {b.Seconds / a.Seconds:F1} "
                        + $"| {a.Megabytes:F0} | {b.Megabytes:F0} | {b.Megabytes / a.Megabytes:F1} |");
                }
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Writes one model in every format, and gives its number of non-zeros.</summary>
    private static long Generate(string stem, int nonZeros, int band)
    {
        Model model = SparseModel.Create(nonZeros, band);
        Array.ForEach(Formats, format => ModelFile.Write(model, $"{stem}.{format}"));
        return NonZeros(model);
    }

    private static async Task<(double Seconds, double Megabytes)> Measure(
        string path, long nonZeros, CancellationToken cancellation)
    {
        string[] command = [Path.Combine(AppContext.BaseDirectory, "Bilevel.Bench"), "reading", "--file", path];
        ChildProcess child = await ChildProcess.Run(command, killAfter: 600, cancellation);
        return child.Output.Trim().Split(' ') is [string seconds, string read] && Parse(read) == nonZeros
            ? (Parse(seconds), child.Megabytes)
            : throw new BenchmarkException($"{path} was not read back whole. {child.Errors}");

        static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    private static long NonZeros(Model model) => model.Rows.Sum(row => (long)row.Body.Linear.Length);
}
