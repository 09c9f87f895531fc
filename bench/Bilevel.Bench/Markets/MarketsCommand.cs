using System.CommandLine;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers;

namespace Bilevel.Bench.Markets;

/// <summary>The command <c>markets</c>: how soon each solver has a point, and a given gap, on large market models.</summary>
internal static class MarketsCommand
{
    public static Command Create()
    {
        Contender[] all = [Contender.Ours, Contender.ScipSos1, Contender.HighsBigM];
        Option<int[]> seeds = SeedsOption();
        Option<double?> gap = new("--gap") { Description = "The gap at which a run ends [default: each model's target]" };
        RunOptions.RequireRange(gap, 0, 0.5);
        Option<string> networks = NetworksOption();
        Command command = new("markets", "Times the tool beside SCIP and HiGHS on large market models, or on given .blp files.")
        {
            seeds, gap, networks,
        };
        RunOptions options =
            new(command, all, isPinned: true, "Parts of the models' names, such as tariff-100, or paths of .blp files");
        command.SetAction((line, cancellation) => BenchmarkException.Guard(async () =>
        {
            Instance[] tolls = Instance.Available("markets/netpricing-");
            MarketModels models = new(options.PathOf(line, "models"), line.GetRequiredValue(networks), tolls);
            Instance[] instances = Array.ConvertAll(
                models.Matching(options.Filters(line), line.GetRequiredValue(seeds)),
                instance => instance with { Gap = line.GetValue(gap) ?? instance.Gap, TimesFirstPoint = true });
            Contest[] contests = await options.Run(line, instances, cancellation);
            return options.Conclude(line, contests, Report(contests));
        }));
        return command;
    }

    public static Option<int[]> SeedsOption() => new("--seeds")
    {
        Description = "The seeds of the generated models",
        DefaultValueFactory = _ => [1, 2, 3],
        AllowMultipleArgumentsPerToken = true,
    };

    public static Option<string> NetworksOption() => new("--networks")
    {
        Description = "The folder with the case files of pglib-opf",
        DefaultValueFactory = _ => Path.Combine(Instance.Folder, "networks"),
    };

    private static string Report(Contest[] contests)
    {
        var tallies =
            from contest in contests
            from solver in contest.Runs.Keys
            group contest.IsClosedBy(solver) by solver into runs
            select $"{runs.Key.Name} {runs.Count(isClosed => isClosed)} of {runs.Count()}";
        string table = Tables.Markdown(
            ["Model", "Target, %", "Solver", "First point, s", "Target reached, s", "Point", "Final gap, %", "Peak MB"],
            from contest in contests
            from solver in contest.Runs.Keys
            let run = contest.Runs[solver]
            let hasPoint = run.AcceptedPoint is not null
            select new object?[]
            {
                Path.GetFileNameWithoutExtension(contest.Instance.File), 100 * contest.Instance.Gap, solver.Name,
                hasPoint ? run.Answer!.FirstPoint : "none", RunTables.Time(contest, solver),
                hasPoint ? $"{run.AcceptedPoint:G9}" : null, 100 * run.Gap, run.Megabytes,
            });
        return $"""
            # Markets

            Each run is pinned to one core and ends at the model's target gap. Targets reached: {string.Join(", ", tallies)}.

            {PeersReport.Clocks}
            Our first point is timed by the shortest run that returns one, among limits that double from {Runner.FirstProbe} s.
            The bound of `highs-big-m` holds only if no multiplier needs to exceed {Instance.OtherBigM}.

            {table}
            """;
    }
}
