using Bilevel.Methods;
using Bilevel.Search;
using Bilevel.Tests.Oracle;

namespace Bilevel.Tests.Methods.Decomposition;

public class PartSearchesTests
{
    [Theory]
    [InlineData(OfferRules.Prices, 1, 40)]
    [InlineData(OfferRules.Whole, 1000, 220)]
    internal void Trees_in_reserve_close_what_the_lists_are_slow_on(OfferRules rules, double rangeFactor, int seed)
    {
        Model model = PartModels.Bidding(seed, 2, 2, rangeFactor: rangeFactor, rules: rules);
        Meter meter = null;
        Result result = Contenders.Solve(model, (problem, limits) =>
        {
            meter = limits.Meter;
            return PartSearches.For(problem, limits, threads: 1, Technique.None);
        });
        Assert.Equal(Status.Optimal, result.Status);

        var fresh = Problem.Presolved(model, Relaxation.None, gap: 0, new(Deadline.Never, 1 << 26));
        Links links = PartSearches.LinksOf(fresh, Deadline.Never);
        Limits triple = fresh.Limits with { Meter = new() { EndOfTurn = 3 * meter.Effort } };
        using var alone = new BranchAndPrice(fresh, links, triple, threads: 1, mayList: true);
        Assert.Equal(Status.Limit, alone.TakeTurn(onStep: null));
    }
}
