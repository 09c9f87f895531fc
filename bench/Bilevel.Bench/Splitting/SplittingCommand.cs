using System.CommandLine;
using System.Diagnostics;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers;

namespace Bilevel.Bench.Splitting;

/// <summary>The command <c>splitting</c>: the extra work of searching in parts, and the speed-up that it leaves.</summary>
internal static class SplittingCommand
{
    // As the command has it.
    private const int PartsPerTask = 2;

    public static Command Create()
    {
        Argument<string[]> filters =
            new("filters") { Description = "Parts of the models' paths.", Arity = ArgumentArity.OneOrMore };
        Option<int> tasks = new("--tasks") { Description = "The tasks of the cluster.", DefaultValueFactory = _ => 64 };
        RunOptions.RequireRange(tasks, 1, 1024);
        Command command =
            new("splitting", "Solves each model whole, and then as a cluster would, on one core.") { filters, tasks };
        command.SetAction((line, cancellation) => BenchmarkException.Guard(() =>
        {
            Instance[] instances = Instance.Matching(line.GetRequiredValue(filters));

            // The first solve of a process also compiles the solver.
            SolveOptions brief = new() { Relax = instances[0].Relax, Threads = 1, TimeLimit = TimeSpan.FromSeconds(2) };
            Solver.Solve(instances[0].Read(), brief, cancellation);
            Console.Write(Tables.Markdown(
                ["Model", "Whole, s", "Splitting, s", "Tasks, s", "Subproblems, times whole", "Speed-up"],
                [.. instances.Select(instance => Measure(instance, line.GetValue(tasks), cancellation))]));
            return Task.FromResult(0);
        }));
        return command;
    }

    private static object?[] Measure(Instance instance, int tasks, CancellationToken cancellation)
    {
        Console.Error.WriteLine(instance.Name);
        var (model, options) = (instance.Read(), new SolveOptions { Relax = instance.Relax, Threads = 1 });
        Result whole = Solver.Solve(model, options, cancellation);
        string folder = Directory.CreateTempSubdirectory("bilevel-parts-").FullName;
        try
        {
            Stopwatch clock = Stopwatch.StartNew();
            Queue<int> open = new(SplitSolver.Split(model, folder, PartsPerTask * tasks, options, cancellation));
            double splitting = clock.Elapsed.TotalSeconds;
            double searching = Replay.Of(
                tasks, pace => SplitSolver.Open(model, folder, options, cancellation).Search(Claims(open), pace)).TotalSeconds;
            cancellation.ThrowIfCancellationRequested();
            Result merged = SplitSolver.Merge(model, folder, options);
            var (seconds, work) = (whole.Elapsed.TotalSeconds, (double)merged.Iterations / whole.Iterations);
            return merged.Status != whole.Status || Progress.GapBetween(merged.Objective, whole.Objective) > 2 * options.Gap
                ? throw new BenchmarkException($"{instance.Name} has another answer in parts: {merged.Objective}.")
                : [instance.Name, seconds, splitting, searching, work, seconds / (splitting + searching)];
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static IEnumerable<int> Claims(Queue<int> open)
    {
        while (open.TryDequeue(out int part))
        {
            yield return part;
        }
    }
}
