using System.CommandLine;
using System.Diagnostics;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers;
using Bilevel.Bench.Peers.Solvers;
using Bilevel.Numerics;
using Bilevel.Reformulation;

namespace Bilevel.Bench.Integers;

/// <summary>The command <c>replies</c>: our branch and bound beside HiGHS, on an integer follower's own problem.</summary>
internal static class RepliesCommand
{
    private const int Choices = 20, SecondsForHighs = 10;

    public static Command Create()
    {
        Argument<string[]> filters = new("filters") { Description = "Parts of the models' names, such as KNP" };
        Command command = new("replies", "Times the solves of an integer follower by our own search and by HiGHS.") { filters };
        command.SetAction((line, _) => BenchmarkException.Guard(() =>
        {
            var times = Instance.Matching(line.GetValue(filters) ?? [], "integer").Select(Measure).ToList();
            Console.Write(Tables.Markdown(
                ["Model", "Ours, ms", "HiGHS, ms", "Ratio"],
                [
                    .. times.Select(time => new object?[] { time.Name, time.Ours, time.Highs, time.Highs / time.Ours }),
                    ["Geometric mean", null, null, Means.Geometric(times.Select(time => time.Highs / time.Ours))],
                ]));
            return Task.FromResult(0);
        }));
        return command;
    }

    // The choices are a good one of the leader with one link moved by one, as a search meets them.
    private static (string Name, double Ours, double Highs) Measure(Instance instance)
    {
        Model model = instance.Read();
        Level follower = model.Followers[0];
        Solution good = Solver.Solve(model, new() { Threads = 1, TimeLimit = TimeSpan.FromSeconds(0.5) }).Solution
            ?? throw new BenchmarkException($"No point of {instance.Name} was found. Leave it out with a filter.");
        Variable[] links = IntegerFollower.LinksOf(follower);
        using var solver = new ReplySolver(follower, new(Deadline.Never));
        Stopwatch ours = new(), theirs = new();
        for (int choice = 0; choice < Choices; choice++)
        {
            double[] values = [.. model.Variables.Select(variable => good[variable])];
            Variable link = links[choice * links.Length / Choices];
            values[link.Index] += values[link.Index] - 1 >= link.Lower ? -1 : 1;
            double[] costs = solver.CostsAt(values);
            ours.Start();
            solver.Guess(values, costs, nodes: int.MaxValue);
            ours.Stop();

            MixedProgram program = new MixedProgram().With(follower.Rows);
            program.Columns.AddRange(model.Variables.Select(variable => variable.Level == follower
                ? new MixedProgram.Column(variable.Lower, variable.Upper, variable.IsInteger, costs[variable.IndexInLevel])
                : new(values[variable.Index], values[variable.Index], IsInteger: false)));
            using Highs highs = new(program);
            theirs.Start();
            highs.Solve(gap: 0, SecondsForHighs, () => { });
            theirs.Stop();
        }

        return (Path.GetFileName(
            instance.File), ours.Elapsed.TotalMilliseconds / Choices, theirs.Elapsed.TotalMilliseconds / Choices);
    }
}
