using System.Runtime.InteropServices;
using Bilevel.Bench.Harness;
using static Bilevel.Bench.Harness.Tables;

namespace Bilevel.Bench.Peers;

/// <summary>The comparison with the peers, in Markdown. A ratio is a peer's time over ours: above 1 we are faster.</summary>
internal static class PeersReport
{
    /// <summary>What the times of pinned runs cover.</summary>
    public const string Clocks = """
        Our time is that of the whole process: starting, reading, solving, verifying and printing. A peer's is only that of
        loading its library, reading its single-level form and solving it, which errs against us. Memory is that of the whole
        process, which for a peer includes the harness and .NET.
        """;

    private const double Shift = 0.01;
    private const double HardSeconds = 0.5;

    private static readonly Contender Ours = Contender.Ours;

    public static string Of(Contest[] contests, Contender[] solvers, int matching)
    {
        Contest[] ours = [.. contests.Where(contest => contest.Runs.ContainsKey(Ours))];
        return Introduction(contests.Length, matching) + Families(contests, solvers) + Headlines(ours)
            + (ours.Any(contest => contest.IsCompared) ? Losses(ours) : "")
            + (ours.Length > 0 ? Gaps(ours) : "");
    }

    private static string Introduction(int count, int matching) => $"""
        # Bilevel beside its peers

        {(count < matching ? $"A sample of {count} out of {matching}" : $"All {count}")} chosen instances.
        Each run is pinned to one of {Environment.ProcessorCount} {RuntimeInformation.OSArchitecture} cores.
        The peers solve the followers' optimality conditions:
        `scip-sos1` is SCIP on SOS1 pairs with separation off and fast heuristics, `scip-pd` adds the primal-dual inequality,
        and `highs-big-m` is HiGHS with M = {Instance.RandomBigM} on `random/` and {Instance.OtherBigM} elsewhere.
        On `markets/` they get our single-level form, and M only where a slack or multiplier has no range of its own.

        An instance is closed by a right and final answer within the limit; any other run counts at the limit. A ratio is the
        time of the best peer on each instance over ours. "Solving alone" is that ratio by the solvers' own clocks.

        {Clocks}

        ![Performance profile](profile.svg)

        ## By family

        The times are geometric means shifted by {Shift} s. A solver's column gives the instances closed and the peak megabytes.


        """;

    private static string Families(Contest[] contests, Contender[] solvers) => Markdown(
        [
            "Family", "Instances", "Limit, s", .. solvers.Select(solver => solver.Name),
            "Ours, s", "Best peer, s", "Ratio", "Solving alone",
        ],
        contests.GroupBy(contest => contest.Instance.Family)
            .Select(family => Family(family.Key, [.. family], solvers))
            .Append(Family("all", contests, solvers)));

    private static object?[] Family(string name, Contest[] contests, Contender[] solvers)
    {
        Contest[] compared = [.. contests.Where(contest => contest.IsCompared)];
        double? ours = Mean(compared.Length > 0 ? compared : contests.Where(c => c.Runs.ContainsKey(Ours)), c => c.Seconds(Ours));
        double? peer = Mean(compared, c => c.Seconds(c.BestPeer!));
        double? alone = Mean(compared, c => c.SolvingSeconds(c.BestPeer!)) / Mean(compared, c => c.SolvingSeconds(Ours));
        var limits = contests.SelectMany(contest => contest.Runs.Values).Select(run => run.Limit).Distinct().Order();
        return [name, contests.Length, string.Join(", ", limits), .. solvers.Select(Tally), ours, peer, peer / ours, alone];

        string? Tally(Contender solver) => contests.Where(contest => contest.Runs.ContainsKey(solver)).ToArray() is [_, ..] ran
            ? $"{ran.Count(c => c.IsClosedBy(solver))}/{ran.Length}, {ran.Max(c => c.Runs[solver].Megabytes):F0} MB"
            : null;
    }

    private static double? Mean(IEnumerable<Contest> rows, Func<Contest, double> seconds) =>
        rows.Any() ? Means.Geometric(rows.Select(seconds), Shift) : null;

    private static double? Ratio(IEnumerable<Contest> rows) =>
        Mean(rows, contest => contest.Seconds(contest.BestPeer!)) / Mean(rows, contest => contest.Seconds(Ours));

    private static string Headlines(Contest[] ours)
    {
        Contest[] large = [.. ours.Where(c => c.Instance.IsIn("random/case3-") || c.Instance.IsIn("random/case4-"))];
        Contest[] published = [.. ours.Where(contest => contest.Instance.IsIn("public/"))];
        Contest[] hard = [.. published.Where(contest => contest.IsCompared && contest.Seconds(contest.BestPeer!) >= HardSeconds)];
        Contest[] decided = [.. hard.Where(contest => contest.Runs.Keys.Any(contest.IsClosedBy))];
        IEnumerable<double> againstScip =
            from contest in large
            where contest.Runs.ContainsKey(Contender.ScipSos1)
            select contest.Seconds(Contender.ScipSos1) / contest.Seconds(Ours);
        Contest[] compared = Array.FindAll(ours, contest => contest.IsCompared);
        var best = compared.GroupBy(contest => contest.Instance.Family).MaxBy(Ratio);
        object?[][] figures =
        [
            ["All families: ratio", Ratio(compared)],
            [$"The best family, {best?.Key}: ratio", best is null ? null : Ratio(best)],
            ["Cases 3 and 4: ratio against scip-sos1", Ratios(againstScip)],
            ["Cases 3 and 4: ratio against the best peer", Ratios(large.Where(c => c.IsCompared).Select(c => c.Ratio))],
            ["Cases 3 and 4: our peak memory", Memory(large)],
            ["public/, closed in the reference: we close", Closed(published.Where(c => c.Instance.Expected is not null))],
            ["public/, open in the reference: we close", Closed(published.Where(c => c.Instance.Expected is null))],
            [$"public/, best peer at {HardSeconds} s or more: ratio", Ratios(hard.Select(contest => contest.Ratio))],
            ["The same, less instances that nobody closes", Ratios(decided.Select(contest => contest.Ratio))],
            ["Open in the reference: our peak memory", Memory(ours.Where(contest => contest.Instance.Expected is null))],
        ];
        object?[][] measured = [.. figures.Where(figure => figure[1] is not null)];
        return measured.Length == 0 ? "" : "\n## Headline figures\n\n" + Markdown(["Figure", "Value"], measured);

        static string? Ratios(IEnumerable<double> ratios) => ratios.Any()
            ? $"geometric mean {Rounded(Means.Geometric(ratios))}, minimum {Rounded(ratios.Min())}, on {ratios.Count()} instances"
            : null;

        static string? Closed(IEnumerable<Contest> rows) =>
            rows.Any() ? $"{rows.Count(c => c.IsClosedBy(Ours))} of {rows.Count()}" : null;

        static string? Memory(IEnumerable<Contest> rows) => rows.Any() ? $"{rows.Max(c => c.Runs[Ours].Megabytes):F0} MB" : null;
    }

    private static string Losses(Contest[] ours) => RunTables.Section(
        "Instances where a peer is faster",
        ["Instance", "Ours, s", "Best peer", "Its time, s", "Ratio"],
        from contest in ours
        where contest.IsCompared && contest.Ratio < 1
        let peer = contest.BestPeer!
        let time = RunTables.Time(contest, Ours)
        orderby contest.Ratio
        select new object?[] { contest.Instance.Name, time, peer.Name, contest.Seconds(peer), contest.Ratio });

    private static string Gaps(Contest[] ours) => RunTables.Section(
        "Instances that we leave open without a bound, or without a point where one is known",
        ["Instance", "Bound", "Point"],
        from contest in ours
        let answer = contest.Runs[Ours].Answer
        let isPointKnown = contest.Instance.Objective is not null || contest.Runs.Values.Any(run => run.AcceptedPoint is not null)
        let point = answer?.Objective is not null ? "found" : isPointKnown ? "missing" : "none known"
        where !contest.IsClosedBy(Ours) && (answer?.Bound is null || point == "missing")
        select new object?[] { contest.Instance.Name, answer?.Bound is null ? "missing" : "found", point });
}
