using Bilevel.Methods;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods.Decomposition;

public class BranchAndPriceTests
{
    [Fact]
    public void It_agrees_with_the_oracle_on_linked_models() =>
        Agrees(25, seed => PartModels.Linked(seed, RandomModels.Small), ByOracle, leastShareDecided: 0.7);

    [Fact]
    public void It_agrees_with_one_tree_on_linked_models_with_duals() =>
        Agrees(150, seed => PartModels.Linked(seed, RandomModels.WithDuals), ByOneTree, leastShareDecided: 0.7);

    [Fact]
    public void It_agrees_with_one_tree_on_harsh_numbers() =>
        Agrees(50, seed => PartModels.Linked(seed, HarshModels.Of), ByOneTree, leastShareDecided: 0.5);

    [Fact]
    public void It_agrees_with_one_tree_on_products_of_binaries() =>
        Agrees(30, seed => PartModels.Joined(PartModels.Several(seed, RandomMarkets.Congestion)), ByOneTree);

    [Fact]
    public void Lists_agree_with_one_tree_on_markets() => Agrees(100, seed => PartModels.Bidding(seed, 2, 2), ByOneTree);

    [Fact]
    public void Lists_of_many_scenarios_agree_with_one_tree() => Agrees(20, seed => PartModels.Bidding(seed, 2, 4), ByOneTree);

    [Fact]
    public void Lists_over_many_columns_agree_with_one_tree() =>
        Agrees(15, seed => PartModels.Bidding(seed, 2, 2, leastSites: 4), ByOneTree);

    [Theory]
    [InlineData(OfferRules.Capacities, 1)]
    [InlineData(OfferRules.Capacities, double.PositiveInfinity)]
    [InlineData(OfferRules.Restrictions, 1)]
    [InlineData(OfferRules.Risk, 1)]
    [InlineData(OfferRules.Whole, 1)]
    [InlineData(OfferRules.Shifts, 1)]
    [InlineData(OfferRules.Capacities | OfferRules.Restrictions | OfferRules.Risk | OfferRules.Whole, 1)]
    [InlineData(OfferRules.Prices, 1)]
    [InlineData(OfferRules.Prices | OfferRules.Risk, 1)]
    [InlineData(OfferRules.Prices | OfferRules.Whole, 1)]
    [InlineData(OfferRules.Prices | OfferRules.Shifts | OfferRules.Capacities, 1)]
    internal void Lists_keep_to_the_rules_of_the_offers(OfferRules rules, double rangeFactor)
    {
        Agrees(50, Family, ByOneTree);
        Assert.InRange(Enumerable.Range(1, 50).Count(seed => IsListed(Family(seed))), 10, 50);

        Model Family(int seed) => PartModels.Bidding(seed, 2, 3, rangeFactor: rangeFactor, rules: rules);
    }

    [Fact]
    public void Lists_take_ranges_from_rows()
    {
        int[] listed = [.. Enumerable.Range(1, 20).Where(seed => IsListed(PartModels.Bidding(seed, 2, 3)))];
        Assert.NotEmpty(listed);
        Assert.All(listed, seed => Assert.True(IsListed(Disguises.BoundsAsRows(PartModels.Bidding(seed, 2, 3), seed))));
    }

    [Fact]
    public void Other_units_of_the_rules_change_no_answer() => Agrees(
        63,
        seed => Disguises.Scale(PartModels.Bidding(seed, 2, 2, rules: (OfferRules)(1 + (seed % 63))), seed, exponent: 2),
        ByOneTree,
        leastShareDecided: 0.8);

    [Fact]
    public void Trees_take_over_from_lists_that_fill_the_memory() =>
        Agrees(15, seed => PartModels.Bidding(seed, 2, 2, leastSites: 5), ByOneTree, bytes: 800_000);

    // Bounds that stand for "no limit" leave all replies that matter in a corner of the leader's cube.
    [Theory]
    [InlineData(OfferRules.None)]
    [InlineData(OfferRules.Prices)]
    internal void Wide_ranges_hide_no_reply(OfferRules rules) => Agrees(
        60, seed => PartModels.Bidding(seed, 2, 2, rangeFactor: Math.Pow(10, 3 + (seed % 10)), rules: rules), ByOneTree, 0.7);

    [Fact]
    public void Trees_agree_with_one_tree_on_markets() =>
        Agrees(50, seed => PartModels.Bidding(seed, 2, 2), ByOneTree, off: Technique.ListedParts);

    // Where the leader gains from a budget's price, the mixtures may be unbounded.
    [Fact]
    public void It_agrees_with_one_tree_where_budgets_tie_a_follower() =>
        Agrees(40, PartModels.Budgeted, ByOneTree, leastShareDecided: 0.5);

    [Fact]
    public void Other_units_of_a_budget_change_no_answer() =>
        Agrees(20, seed => Disguises.Scale(PartModels.Budgeted(seed), seed, exponent: 3), ByOneTree, leastShareDecided: 0.5);

    [Fact]
    public void Other_units_change_no_answer() =>
        Agrees(40, seed => Disguises.All(PartModels.Bidding(seed, 3, 1), seed, exponent: 3), ByOneTree, leastShareDecided: 0.8);

    [Fact]
    public void A_bound_under_one_decision_is_not_remembered_for_another() =>
        Agrees(2, seed => PartModels.Linked(seed == 1 ? 620 : 2977, RandomModels.WithDuals), ByOneTree);

    // The first dive's point is within the gap of what the root can prove, and its open nodes would take three steps each.
    [Theory]
    [InlineData(14)]
    [InlineData(16)]
    [InlineData(35)]
    public void A_good_point_sends_the_search_back_to_a_rough_root(int seed)
    {
        var problem = Problem.Presolved(PartModels.Reservoirs(seed, 100), Relaxation.None, 1e-4, new(Deadline.Never, 1 << 26));
        Links links = PartSearches.LinksOf(problem, Deadline.Never);
        using var search = new BranchAndPrice(problem, links, problem.Limits with { Meter = new() }, threads: 1, mayList: true);
        int stepsWithPoint = 0;
        Assert.Equal(Status.Optimal, search.TakeTurn(() => stepsWithPoint += problem.Incumbent.Best is null ? 0 : 1));
        Assert.InRange(stepsWithPoint, 1, 6);
    }

    [Fact]
    public void Starting_again_loses_no_point() => ForSeeds(20, seed =>
    {
        Model model = PartModels.Reservoirs(seed, 12);
        Result rough = Solve(gap: 1e-4, Technique.None), exact = Solve(gap: 0, Technique.ListedParts);
        return (rough.Status, exact.Status) == (Status.Optimal, Status.Optimal) && rough.Bound >= exact.Objective - 1e-6
            ? null
            : $"{rough.Status} with the bound {rough.Bound}, but {exact.Status} at {exact.Objective}";

        Result Solve(double gap, Technique off) =>
            Contenders.Solve(model, (problem, limits) => PartSearches.For(problem, limits, threads: 1, off), gap);
    });

    internal static bool IsListed(Model model)
    {
        var problem = Problem.Presolved(model, Relaxation.None, gap: 0, new(Deadline.Never, 1 << 26));
        Links links = PartSearches.LinksOf(problem, Deadline.Never);
        using var builder = new PartBuilder(problem.Kkt, links, problem.Limits, threads: 1, mayList: true);
        while (!builder.IsDone)
        {
            builder.Step();
        }

        return builder.Parts.TrueForAll(part => part is ListedPart);
    }

    private static Expected ByOracle(Model model)
    {
        ExactAnswer exact = Enumeration.Solve(model);
        return new(exact.Status, exact.Objective?.ToDouble());
    }

    private static Expected ByOneTree(Model model)
    {
        Result result = Contenders.Solve(model, (problem, limits) => new WholeTrees(problem, limits, threads: 1, Technique.None));
        return new(result.Status, result.Objective);
    }

    // It may leave infeasible and unbounded models to the trees. Where it drops out, its bound and its point must still be true.
    private static void Agrees(
        int seeds, Func<int, Model> family, Func<Model, Expected> judge, double leastShareDecided = 0.9, Technique off = default,
        long? bytes = null)
    {
        var (decided, all) = (0, 0);
        ForSeeds(seeds, seed =>
        {
            Model model = family(seed);
            Result? result = Contenders.Solve(model, (problem, limits) =>
                PartSearches.For(problem, limits with { Bytes = bytes ?? limits.Bytes }, 1 + (seed % 2), off));
            if (result is null)
            {
                return null;
            }

            var (status, objective) = judge(model);
            (decided, all) = status == Status.Optimal ? (decided + (result.Status == status ? 1 : 0), all + 1) : (decided, all);
            int sign = model.Leader.Sign;
            bool isTrue = (result.Status == status || result.Status == Status.Unproven) && status switch
            {
                Status.Optimal =>
                    IsBelow(sign * result.Bound, sign * objective) && IsBelow(sign * objective, sign * result.Objective)
                    && (result.Status != status || AreClose(objective.Value, result.Objective.Value)),
                Status.Unbounded => result.Bound is null,
                _ => result.Objective is null,
            };
            return isTrue ? null : $"expected {status} {objective}, got {result.Status} {result.Objective} {result.Bound}";
        });
        Assert.InRange(all, seeds / 4, int.MaxValue);
        Assert.InRange(decided, leastShareDecided * all, all);

        static bool IsBelow(double? a, double? b) => !(a > b) || AreClose(a.Value, b.Value);
    }

    private sealed record Expected(Status Status, double? Objective);
}
