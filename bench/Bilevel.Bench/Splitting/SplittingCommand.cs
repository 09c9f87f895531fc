using System.CommandLine;
using System.Runtime.InteropServices;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers;
using Bilevel.Distributed;

namespace Bilevel.Bench.Splitting;

/// <summary>The command <c>splitting</c>: the extra work of searching in parts, and the speed-up that it leaves.</summary>
internal static class SplittingCommand
{
    private const string Opening = "<!-- splitting -->", Closing = "<!-- /splitting -->";
    private static readonly int[] PartCounts = [8, 64, 512], TaskCounts = [4, 16, 64];

    public static Command Create()
    {
        Argument<string[]> filters =
            new("filters") { Description = "Parts of the models' paths.", DefaultValueFactory = _ => ["random/case4-"] };
        Option<string> page =
            new("--page") { Description = "The page whose table is replaced.", DefaultValueFactory = _ => "docs/clusters.md" };
        Command command =
            new("splitting", "Solves each model whole and in 8, 64 and 512 parts, on one thread.") { filters, page };
        command.SetAction((line, cancellation) => BenchmarkException.Guard(() =>
        {
            string path = line.GetRequiredValue(page);
            if (File.ReadAllText(path).Split([Opening, Closing], StringSplitOptions.None) is not [string before, _, string after])
            {
                throw new BenchmarkException($"{path} needs one section from {Opening} to {Closing}.");
            }

            string report = Report(Instance.Matching(line.GetRequiredValue(filters)), cancellation);
            Output.Save(path, $"{before}{Opening}\n{report}{Closing}{after}");
            Console.Write(report);
            return Task.FromResult(0);
        }));
        return command;
    }

    private static string Report(Instance[] instances, CancellationToken cancellation)
    {
        // The first solves of a process also compile the solver.
        Solver.Solve(
            instances[0].Read(),
            new() { Relax = instances[0].Relax, Threads = 1, TimeLimit = TimeSpan.FromSeconds(2) },
            cancellation);
        Measurement[][] runs = [.. instances.Select(instance => Measure(instance, cancellation))];
        Measurement[][] slow = [.. runs.Where(run => run[0].Whole.Elapsed.TotalSeconds > 1)];
        return $"Geometric means, measured on {RuntimeInformation.RuntimeIdentifier} with {Environment.ProcessorCount} cores.\n\n"
            + Table($"All {runs.Length} instances", runs)
            + (slow.Length > 0 && slow.Length < runs.Length ? Table($"The {slow.Length} that take over a second", slow) : "");
    }

    private static string Table(string title, Measurement[][] runs)
    {
        IEnumerable<object?[]> rows = PartCounts.Select((parts, index) => (object?[])
        [
            parts,
            Mean(index, run => (double)run.Outcomes.Sum(outcome => outcome.Iterations) / run.Whole.Iterations),
            Mean(index, run => run.SecondsOn(1) / run.Whole.Elapsed.TotalSeconds),
            .. TaskCounts.Select(tasks => Mean(index, run => run.Whole.Elapsed.TotalSeconds / run.SecondsOn(tasks))),
        ]);
        double[] seconds = [.. runs.Select(run => run[0].Whole.Elapsed.TotalSeconds)];
        object?[] header =

            [
                "Parts",
                "Subproblems, times whole",
                "Time, times whole",
                .. TaskCounts.Select(tasks => $"Speed-up on {tasks} tasks"),
            ];
        return $"{title} ({Tables.Rounded(seconds.Min())} to {Tables.Rounded(seconds.Max())} s whole, on one thread):\n\n"
            + $"{Tables.Markdown(header, rows)}\n";

        object Mean(int index, Func<Measurement, double> ratio) => Means.Geometric(runs.Select(run => ratio(run[index])));
    }

    private static Measurement[] Measure(Instance instance, CancellationToken cancellation)
    {
        Console.Error.WriteLine(instance.Name);
        var (model, options) = (instance.Read(), new SolveOptions { Relax = instance.Relax, Threads = 1 });
        Result whole = Solver.Solve(model, options, cancellation);
        return [.. PartCounts.Select(parts =>
        {
            string folder = Directory.CreateTempSubdirectory("bilevel-parts-").FullName;
            try
            {
                SplitSolver.Search(
                    model, folder, SplitSolver.Split(model, folder, parts, options, cancellation), options, cancellation);
                Result merged = SplitSolver.Merge(model, folder, options);
                cancellation.ThrowIfCancellationRequested();
                return merged.Status != whole.Status || Progress.GapBetween(merged.Objective, whole.Objective) > 2 * options.Gap
                    ? throw new BenchmarkException($"{instance.Name} has another answer in {parts} parts: {merged.Objective}.")
                    : new Measurement(whole, SplitSolver.Open(model, folder, options, cancellation).Outcomes);
            }
            finally
            {
                Directory.Delete(folder, recursive: true);
            }
        })];
    }

    private sealed record Measurement(Result Whole, PartOutcome[] Outcomes)
    {
        /// <summary>The splitting, and then the parts in order, each on the task that is free first.</summary>
        public double SecondsOn(int tasks)
        {
            double[] busy = new double[tasks];
            foreach (PartOutcome part in Outcomes.Skip(1))
            {
                busy[Array.IndexOf(busy, busy.Min())] += part.Seconds;
            }

            return Outcomes[0].Seconds + busy.Max();
        }
    }
}
