using Bilevel.Bench.Peers;
using static Bilevel.Bench.Peers.Contender;

namespace Bilevel.Bench.Tests.Peers;

public class ContestTests
{
    private const double Limit = 10;

    [Theory]
    [InlineData(Status.Optimal, 100.0005, 100.0, false)]
    [InlineData(Status.Optimal, 100.002, null, true)]
    [InlineData(Status.Optimal, 99.0, 99.0, true)]
    [InlineData(Status.Limit, 120.0, 90.0, false)]
    [InlineData(Status.Limit, 120.0, 101.0, true)]
    [InlineData(Status.Infeasible, null, null, true)]
    [InlineData(Status.Unbounded, null, null, true)]
    public void An_answer_is_held_against_the_reference_optimum(Status status, double? objective, double? bound, bool isWrong)
    {
        foreach (int sign in (int[])[1, -1])
        {
            Run run = new(new(status, sign * objective, sign * bound, 1, null), null, sign, Limit, 1, 1);
            Assert.Equal(isWrong, On(Status.Optimal, sign * 100, (Ours, run)).HasFaultOfOurs);
        }
    }

    [Fact]
    public void On_an_open_row_a_proof_must_be_as_good_as_the_known_point()
    {
        Assert.True(On(null, 100, (Ours, Claim(Status.Optimal, 95))).IsClosedBy(Ours));
        Assert.True(On(null, 100, (Ours, Claim(Status.Optimal, 105))).HasFaultOfOurs);
    }

    [Fact]
    public void A_peers_better_point_refutes_our_proof_unless_the_point_was_rejected()
    {
        Run better = Claim(Status.Limit, 90);
        Assert.True(On(null, null, (Ours, Claim(Status.Optimal, 95)), (ScipSos1, better)).HasFaultOfOurs);
        Assert.False(On(null, null, (Ours, Claim(Status.Optimal, 95)), (ScipSos1, better with { Fault = "no" })).HasFaultOfOurs);
    }

    [Fact]
    public void Big_M_closes_a_row_only_where_a_proof_confirms_it()
    {
        Run claim = Claim(Status.Optimal, 95);
        Assert.False(On(null, null, (HighsBigM, claim)).IsClosedBy(HighsBigM));
        Assert.True(On(null, null, (HighsBigM, claim), (ScipSos1, claim)).IsClosedBy(HighsBigM));
    }

    [Fact]
    public void A_wrong_or_late_peer_counts_at_the_limit()
    {
        Contest contest = On(
            Status.Optimal,
            100,
            (Ours, Claim(Status.Optimal, 100, seconds: 2)),
            (ScipSos1, Claim(Status.Optimal, 101, seconds: 1)),
            (ScipPrimalDual, Claim(Status.Optimal, 100, seconds: Limit + 1)));

        Assert.Equal(Limit / 2, contest.Ratio);
        Assert.False(contest.HasFaultOfOurs);
    }

    [Fact]
    public void A_run_is_charged_its_whole_time_and_not_that_of_its_own_clock()
    {
        Run ours = Claim(Status.Optimal, 100, seconds: 1) with { Seconds = 2 };
        Contest contest = On(Status.Optimal, 100, (Ours, ours), (ScipSos1, Claim(Status.Optimal, 100, seconds: 6)));

        Assert.Equal((3, 1), (contest.Ratio, contest.SolvingSeconds(Ours)));
        string report = PeersReport.Of([contest], [Ours, ScipSos1], matching: 5);
        Assert.Contains("| All families: ratio | 3 |", report);
        Assert.Contains("A sample of 1 out of 5", report);
    }

    [Theory]
    [InlineData(100.9, true)]
    [InlineData(101.1, false)]
    public void An_optimum_may_miss_the_best_point_by_the_gap_that_was_asked_for(double objective, bool isClosed)
    {
        Instance instance = new("a.blp", null, Relaxation.None, null, 100) { Gap = 0.01 };
        Contest contest = new(instance, new Dictionary<Contender, Run> { [Ours] = Claim(Status.Optimal, objective) });
        Assert.Equal(isClosed, contest.IsClosedBy(Ours));
    }

    [Fact]
    public void A_sample_is_spread_over_each_family()
    {
        Instance[] all =
            [.. "a/1 a/2 a/3 a/4 a/5 a/6 b/1".Split().Select(file => new Instance(file, null, Relaxation.None, null, null))];
        Assert.Equal(["a/2", "a/5", "b/1"], Instance.Sample(all, 2).Select(instance => instance.File));
        Assert.Equal(all, Instance.Sample(all, all.Length));
    }

    private static Run Claim(Status status, double objective, double seconds = 1) =>
        new(new(status, objective, null, seconds, null), null, 1, Limit, 1, seconds);

    private static Contest On(Status? expected, double? objective, params (Contender, Run)[] runs) =>
        new(new("public/a.mps", null, Relaxation.None, expected, objective), runs.ToDictionary());
}
