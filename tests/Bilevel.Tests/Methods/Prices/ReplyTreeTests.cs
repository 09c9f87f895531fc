using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Tests.Oracle;
using Bilevel.Tests.Search;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

/// <summary>The tree over all followers' replies, with each way of branching, and the circuits that it branches on.</summary>
public class ReplyTreeTests
{
    private static readonly Limits Limits = new(Deadline.Never, 1 << 26);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Either_way_of_branching_proves_the_optimum(bool usesCircuits) => ForSeeds(24, seed =>
    {
        Model model = ModelOf(seed);
        double optimum = model.Leader.Sign * Trees.Solve(model).Objective.Value;

        double proved = Proved(model, usesCircuits);

        return proved <= optimum && AreClose(proved, optimum) ? null : $"expected {optimum}, proved {proved}";
    });

    [Fact]
    public void Trials_of_the_other_way_are_few_and_grow()
    {
        long[] passes = [100, 200, 900, 2000, 9000, 30_000, 900_000];
        BranchingTrials trials = new();

        Assert.Equal([200, 2000, 30_000], Array.FindAll(passes, trials.Claims));
        trials.Reopen();
        Assert.Equal([30_000], Array.FindAll(passes[^2..], trials.Claims));
    }

    [Fact]
    public void A_reply_has_an_improving_circuit_exactly_if_it_is_not_optimal() => ForSeeds(24, seed =>
    {
        PriceModel model = PriceModel.Of(ModelOf(seed), Relaxation.None, Deadline.Never);
        using PricedFollower follower = new(model.Followers[0], model.Domain, Limits);
        ReplyRanking ranking = follower.Ranking;
        while (!ranking.IsComplete)
        {
            ranking.Advance();
        }

        Random random = new(seed);
        int[] ranks = [.. Enumerable.Range(0, ranking.Count)];
        foreach (int rank in ranks)
        {
            double[] x = [.. model.Domain.Lower.Zip(model.Domain.Upper, (lower, upper) =>
                lower + (random.NextDouble() * (Math.Min(upper, lower + 100) - lower)))];
            double least = ranks.Min(other => ranking[other].At(x));
            int[] optimal = Array.FindAll(ranks, other => ranking[other].At(x) < least + 1e-7);
            var circuits = follower.Circuits.Improving(rank, x);
            if (circuits.Count == 0 != optimal.Contains(rank) || circuits.Exists(found => optimal.Any(found.Circuit.IsOpenTo)))
            {
                return $"rank {rank} has {circuits.Count} circuits, and {string.Join(", ", optimal)} are optimal";
            }
        }

        return null;
    });

    /// <summary>The followers, each with its first reply.</summary>
    internal static PricedFollower[] Ranked(PriceModel prices)
    {
        PricedFollower[] members = Array.ConvertAll(prices.Followers, own => new PricedFollower(own, prices.Domain, Limits));
        foreach (ReplyRanking ranking in members.Select(member => member.Ranking))
        {
            while (ranking.Count == 0)
            {
                ranking.Advance();
            }
        }

        return members;
    }

    private static Model ModelOf(int seed) => seed % 2 == 0 ? PricingModels.Tariff(seed, 6, 8) : PricingModels.Grid(seed, 3, 3);

    private static double Proved(Model model, bool usesCircuits)
    {
        PriceModel prices = PriceModel.Of(model, Relaxation.None, Deadline.Never);
        PricedFollower[] members = Ranked(prices);
        var program = new EnvelopeProgram(prices.Domain, [.. members], prices.Cost, [.. Enumerable.Range(0, prices.Cost.Length)]);
        var tree = new ReplyTree(program, members, Limits, onPoint: null);
        tree.BeginPass(1e7, usesCircuits);
        Status status = Status.Limit;
        while (status == Status.Limit)
        {
            status = tree.Step();
        }

        Assert.Equal(Status.Optimal, status);
        Array.ForEach(members, member => member.Dispose());
        return tree.Threshold + prices.Constant;
    }
}
