using System.CommandLine;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers;
using Bilevel.Bench.Peers.Solvers;

namespace Bilevel.Bench.Integers;

/// <summary>The command <c>integer</c>: models with integer followers, beside MibS where the environment names it.</summary>
internal static class IntegerCommand
{
    private const double SlowSeconds = 0.5;

    public static Command Create()
    {
        Command command = new("integer", $"Times the tool on integer followers, beside the MibS that {Mibs.Variable} names.");
        Contender[] all = Mibs.Executable is null ? [Contender.Ours] : [Contender.Ours, Contender.Mibs];
        RunOptions options = new(command, all, isPinned: true, "Parts of the models' names, such as KNP");
        command.SetAction((line, cancellation) => BenchmarkException.Guard(async () =>
        {
            Contest[] contests = await options.Run(line, Instance.Matching(options.Filters(line), "integer"), cancellation);
            return options.Conclude(line, contests, Report(contests, all));
        }));
        return command;
    }

    private static string Report(Contest[] contests, Contender[] solvers)
    {
        string table = Tables.Markdown(
            ["Model", .. solvers.Select(solver => $"{solver.Name}, s"), "Ratio"],
            from contest in contests
            select (object?[])
            [
                Path.GetFileName(contest.Instance.File),
                .. solvers.Select(solver => contest.Runs.ContainsKey(solver) ? RunTables.Time(contest, solver) : null), Ratio(
                    contest),
            ]);
        Contest[] compared = Array.FindAll(contests, contest => Ratio(contest) is not null);
        Contest[] slow = Array.FindAll(compared, contest => Seconds(contest, Contender.Mibs) > SlowSeconds);
        string means = Tables.Markdown(
            ["Models", "Count", .. solvers.Select(solver => $"Closed by {solver.Name}"), "Ratio"],
            [
                Line("All", contests), Line($"MibS needs over {SlowSeconds} s", slow),
                Line("Those of them that it closes", Array.FindAll(slow, contest => contest.IsClosedBy(Contender.Mibs))),
            ]);
        return $"""
            # Integer followers

            Whole processes on one core. A run that does not close counts at the limit, and a ratio is a geometric mean.

            {means}
            {table}
            """;

        object?[] Line(string name, Contest[] some) =>
        [
            name, some.Length, .. solvers.Select(solver => (object)some.Count(one => one.IsClosedBy(solver))),
            some.Select(Ratio).OfType<double>().ToArray() is [_, ..] ratios ? Means.Geometric(ratios) : null,
        ];
    }

    private static double? Seconds(Contest contest, Contender solver) =>
        !contest.Runs.TryGetValue(solver, out Run? run) ? null : contest.IsClosedBy(solver) ? run.Seconds : run.Limit;

    private static double? Ratio(Contest contest) => Seconds(contest, Contender.Mibs) / Seconds(contest, Contender.Ours);
}
