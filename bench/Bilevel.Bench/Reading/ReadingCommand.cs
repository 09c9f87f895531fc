using System.CommandLine;
using System.Diagnostics;

namespace Bilevel.Bench.Reading;

/// <summary>Measures how the time and memory of reading grow with the model, each reading in a fresh process.</summary>
internal static class ReadingCommand
{
    public static Command Create()
    {
        Option<int> small = new("--small") { Description = "Non-zeros of the small model.", DefaultValueFactory = _ => 1_000_000 };
        Option<int> large = new("--large") { Description = "Non-zeros of the large model.", DefaultValueFactory = _ => 10_000_000 };
        Option<string> file = new("--file") { Description = "Only read this model, and print seconds, peak bytes and non-zeros." };
        Command command = new("reading", "Time and peak memory of reading a small and a large model in each format.")
        {
            small, large, file,
        };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(file) is { } path)
            {
                ReadOnce(path);
            }
            else
            {
                Compare(parsed.GetValue(small), parsed.GetValue(large));
            }
        });
        return command;
    }

    private static void ReadOnce(string path)
    {
        long start = Stopwatch.GetTimestamp();
        Model model = ModelFile.Read(path);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        using var self = Process.GetCurrentProcess();
        Console.WriteLine(FormattableString.Invariant($"{seconds} {self.PeakWorkingSet64} {NonZeros(model)}"));
    }

    private static void Compare(int small, int large)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("bilevel-reading-");
        try
        {
            string[] formats = ["blp", "mps", "lp"];
            var (few, many) = (Write("small", small), Write("large", large));

            // Hands the generator's memory back before anything is measured.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            Console.WriteLine($"Reading {few:N0} and {many:N0} non-zeros, {(double)many / few:F1} times as many.\n");
            Console.WriteLine("| Format | Small, s | Large, s | Ratio | Small, MB | Large, MB | Ratio |");
            Console.WriteLine("|---|---|---|---|---|---|---|");
            foreach (string format in formats)
            {
                var (a, b) = (Measure(PathOf("small", format), few), Measure(PathOf("large", format), many));
                Console.WriteLine(
                    $"| {format} | {a.Seconds:F2} | {b.Seconds:F2} | {b.Seconds / a.Seconds:F1} "
                    + $"| {a.Bytes / 1e6:F0} | {b.Bytes / 1e6:F0} | {b.Bytes / a.Bytes:F1} |");
            }

            long Write(string name, int nonZeros)
            {
                Model model = SparseModel.Create(nonZeros);
                Array.ForEach(formats, format => ModelFile.Write(model, PathOf(name, format)));
                return NonZeros(model);
            }

            string PathOf(string name, string format) => Path.Combine(folder.FullName, $"{name}.{format}");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static (double Seconds, double Bytes) Measure(string path, long nonZeros)
    {
        string host = Environment.ProcessPath!;
        string[] program = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [typeof(ReadingCommand).Assembly.Location] : [];
        var start = new ProcessStartInfo(host, [.. program, "reading", "--file", path]) { RedirectStandardOutput = true };
        using Process child = Process.Start(start)!;
        string[] output = child.StandardOutput.ReadToEnd().Split(' ');
        child.WaitForExit();
        return child.ExitCode == 0 && Array.ConvertAll(output, Parse) is [double seconds, double bytes, double read] && read == nonZeros
            ? (seconds, bytes)
            : throw new InvalidOperationException($"{path} was not read back whole.");

        static double Parse(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
    }

    private static long NonZeros(Model model) => model.Rows.Sum(row => (long)row.Body.Linear.Length);
}
