using System.CommandLine;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Markets;
using Bilevel.Bench.Peers;

namespace Bilevel.Bench.Threading;

/// <summary>The command <c>threads</c>: what a second thread gains.</summary>
internal static class ThreadsCommand
{
    private static readonly Contender One = Contender.Ours, Two = Contender.OursOnTwoThreads;

    public static Command Create()
    {
        Option<bool> markets = new("--markets") { Description = "Take the models and gaps of the command markets" };
        var (seeds, networks) = (MarketsCommand.SeedsOption(), MarketsCommand.NetworksOption());
        Command command = new("threads", "Times the tool on one and on two threads, one run at a time.")
        {
            markets, seeds, networks,
        };
        RunOptions options = new(command, [One, Two], isPinned: false);
        command.SetAction((line, cancellation) => BenchmarkException.Guard(async () =>
        {
            MarketModels models = new(options.PathOf(line, "models"), line.GetRequiredValue(networks), tolls: []);
            Instance[] instances = line.GetValue(markets)
                ? models.Matching(options.Filters(line), line.GetRequiredValue(seeds))
                : Instance.Matching(options.Filters(line));
            Contest[] contests = await options.Run(line, instances, cancellation);
            return options.Conclude(line, contests, Report(contests));
        }));
        return command;
    }

    private static string Report(Contest[] contests)
    {
        Contest[] slow = [.. contests.Where(c => c.Seconds(One) > 1 && (c.IsClosedBy(One) || c.IsClosedBy(Two)))];
        string summary = $"""
            # Two threads against one

            Of {contests.Length} instances, one thread closes {Closed(One)} and two close {Closed(Two)}.
            Instances that either closes and that take one thread over a second: {slow.Length}.

            """;
        return slow.Length == 0 ? summary : summary + $"""
            Their speed-up has the geometric mean {Tables.Rounded(Means.Geometric(slow.Select(SpeedUp)))}.
            An open run counts at its limit.

            {Tables.Markdown(["Instance", "One thread, s", "Two threads, s", "Speed-up"], slow.Select(Cells))}
            """;

        int Closed(Contender contender) => contests.Count(contest => contest.IsClosedBy(contender));

        static double SpeedUp(Contest contest) => contest.Seconds(One) / contest.Seconds(Two);

        static object?[] Cells(Contest c) => [NameOf(c.Instance), RunTables.Time(c, One), RunTables.Time(c, Two), SpeedUp(c)];

        static string NameOf(Instance own) => Path.IsPathRooted(own.File) ? Path.GetFileName(own.File) : own.Name;
    }
}
