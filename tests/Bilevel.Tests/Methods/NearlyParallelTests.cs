using Bilevel.Methods;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using Bilevel.Tests.Proofs;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

/// <summary>Rows that are all but parallel still meet, and no point where they do is lost.</summary>
public class NearlyParallelTests : Certifying
{
    [Fact]
    public void Rows_that_agree_to_thirteen_digits_lose_no_point() => ForSeeds(1500, seed =>
    {
        Model plain = seed % 4 == 0 ? RandomModels.WithDuals(seed) : RandomModels.Small(seed);
        return LostPoint(new NearNumbers(seed, firstDigit: 9, lastDigit: 13).WithCopies(plain));
    });

    [Fact]
    public void Three_equalities_that_agree_to_nine_digits_have_their_point() => Assert.Equal(Status.Unbounded, Solve("""
        leader
          var n binary
          var a in [0, 2]
          var b in [-1, 0]
          minimize -2 dual(cap) + 3 dual(first) - n + 2 a + 3 b + u
          n + 2 a + 2 u + 0.5 w <= 6
          n + a - 2 b >= -2
        follower
          var u <= 7
          var v <= 3.5
          var w >= 2
          minimize 3 u - 2 v - 3 w
          first: 0.3000000009 n - 3 a - 2.00006 b - 2 u + v + 2 w = 6
          0.300003 n - 3 a - 2.000000004 b - 2 u + 0.999999997 v + 1.9999998 w = 6
          0.3 n - 3 a - 2 b - 2 u + v + 2 w = 6
          cap: -2 n - a + b + 2.99999991 u - v + w <= 10
        """).Status);

    // The two rows leave y <= 0, and the follower's optimum there has duals of 1e11.
    [Fact]
    public void A_reply_that_only_the_difference_of_two_rows_holds_is_found() => Assert.Equal(4, Solve("""
        leader
          var x in [0, 3]
          maximize 3 - z
        follower
          var z in [-1, 1]
          var y >= -2
          maximize y
          -2 x + 0.5 y <= 1
          -2 x + 2 z - y = -2.5
          -2 x + 2 z - 1.00000000001 y >= -2.5
        """).Objective.Value, 1e-6);

    [Fact]
    public void The_search_over_prices_loses_no_point_of_a_network_that_leaks_a_trace() => ForSeeds(500, seed =>
    {
        Model model = new NearNumbers(seed, firstDigit: 6, lastDigit: 9).WithMovedFollowers(PricingModels.Grid(seed, 2, 2));
        return Solver.Solve(model, Exactly) is { Status: Status.Optimal, Objective: double optimum }
            && ByPrices(model) is { Bound: double bound } && bound < optimum && !AreClose(optimum, bound)
                ? $"the bound {bound} is below {optimum}"
                : null;
    });

    // Both vertices pay for -3e-8, one of them as the difference of two amounts near 1.
    [Fact]
    public void Two_replies_that_cost_the_same_trace_are_both_optimal() => Assert.Equal(4, ByPrices(ModelFile.Parse("""
        leader
          var price in [0.3, 2]
          maximize price * sold + price * bought - 0.2 bought + 2 price
        follower
          var sold in [-1, 0.999999]
          var bought in [0, 0.999997]
          minimize price * sold + price * bought
          sold + bought >= -3e-8
        """)).Bound.Value, 1e-5);

    // The last two rows leave the line no flow, and its prices may then be 1e9 apart.
    [Fact]
    public void A_plan_earns_no_rent_from_huge_prices_times_a_rounding_error() => Assert.Equal(0, ByPlans("""
        leader
          var build binary
          maximize dual(town) * flow - dual(works) * flow
        follower
          var flow
          var coal in [0, 6]
          var gas in [0, 4]
          minimize 30 coal + 50 gas
          works: coal - flow = 5
          town: flow + gas = 1
          flow - build <= 1
          flow + build >= -1
          0.999999 flow - build <= 1
          coal - 0.99999997 flow <= 5
          coal - 1.0000003 flow <= 5
        """).Objective.Value, 1e-6);

    private static Result ByPlans(string text) => Contenders.ByPlans(ModelFile.Parse(text));

    private static Result ByPrices(Model model) =>
        Contenders.Solve(model, (problem, limits) => PriceSearch.For(problem, limits, threads: 1, Technique.None));

    private static Result Solve(string text) => Solver.Solve(ModelFile.Parse(text), OneThread);
}
