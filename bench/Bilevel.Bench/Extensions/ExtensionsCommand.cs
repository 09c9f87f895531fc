using System.CommandLine;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Markets;
using Bilevel.Bench.Peers;

namespace Bilevel.Bench.Extensions;

/// <summary>The command <c>extensions</c>: models with squares or switched lines, beside SCIP.</summary>
internal static class ExtensionsCommand
{
    private static readonly string[] Names =
    [
        "quadratic-follower-1", "quadratic-follower-2", "quadratic-follower-3", "quadratic-both-1", "quadratic-both-2",
        "quadratic-both-3", "switched-14-4-1", "switched-24-1-1", "switched-24-4-1", "curved-expansion-24-4-1",
        "curved-expansion-24-4-5", "curved-expansion-118-4-1", "curved-switched-24-1-1",
    ];

    public static Command Create()
    {
        Option<int[]> seeds = MarketsCommand.SeedsOption();
        Option<string> networks = MarketsCommand.NetworksOption();
        Command command = new("extensions", "Times the tool beside SCIP on squares and switched lines.") { seeds, networks };
        RunOptions options =
            new(command, [Contender.Ours, Contender.ScipSos1], isPinned: true, "Parts of the models' names, such as switched");
        command.SetAction((line, cancellation) => BenchmarkException.Guard(async () =>
        {
            MarketModels models = new(options.PathOf(line, "models"), line.GetRequiredValue(networks), []);
            Instance[] instances =
            [
                .. from name in RunOptions.Choose(Names, options.Filters(line))
                   from seed in line.GetRequiredValue(seeds)
                   select models.Saved($"{name}.{seed}", () => Generate(name, seed, line.GetRequiredValue(networks))),
            ];
            Contest[] contests = await options.Run(line, instances, cancellation);
            return options.Conclude(line, contests, Report(Array.FindAll(contests, contest => contest.IsCompared)));
        }));
        return command;
    }

    private static Model Generate(string name, int seed, string networks) => name.Split('-', 2) switch
    {
        ["quadratic", _] => QuadraticFamilies.Generate(name, seed),
        ["curved", string market] => QuadraticFamilies.Curved(PowerFamilies.Generate(market, seed, networks)),
        _ => PowerFamilies.Generate(name, seed, networks),
    };

    private static string Report(Contest[] contests)
    {
        IEnumerable<IGrouping<string, Contest>> groups = contests.GroupBy(NameOf)
            .Concat(contests.GroupBy(contest => $"All {NameOf(contest).Split('-')[0]}"));
        string table = Tables.Markdown(
            ["Models", "Count", "Closed by us", "Closed by SCIP", "Our seconds", "SCIP's seconds", "Ratio"],
            from family in groups
            select new object?[]
            {
                family.Key, family.Count(),
                family.Count(one => one.IsClosedBy(Contender.Ours)), family.Count(one => one.IsClosedBy(Contender.ScipSos1)),
                Means.Geometric(family.Select(one => one.Seconds(Contender.Ours))),
                Means.Geometric(family.Select(one => one.Seconds(Contender.ScipSos1))),
                Means.Geometric(family.Select(one => one.Ratio)),
            });
        return $"""
            # Squares and switched lines

            Each run has one core. One that does not close counts at the limit, and times and ratios are geometric means.

            {table}
            """;

        static string NameOf(Contest contest) => Path.GetFileName(contest.Instance.File).Split('.')[0];
    }
}
