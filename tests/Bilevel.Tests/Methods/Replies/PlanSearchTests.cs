using Bilevel.Methods;
using Bilevel.Tests.Oracle;
using Bilevel.Tests.Search;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods.Replies;

public class PlanSearchTests
{
    [Fact]
    public void It_agrees_with_the_oracle_on_small_models() =>
        AgreesWithOracle(300, seed => RandomModels.Whole(seed, hasDuals: false));

    [Fact]
    public void It_agrees_with_the_oracle_on_duals_and_prices() =>
        AgreesWithOracle(300, seed => RandomModels.Whole(seed, hasDuals: true));

    [Fact]
    public void It_agrees_with_the_oracle_on_harsh_numbers() =>
        AgreesWithOracle(300, seed => HarshModels.Of(seed, RandomModels.Whole(seed, hasDuals: seed % 3 == 0)));

    [Fact]
    public void Other_units_and_twin_rows_change_no_answer() => ForSeeds(50, seed =>
    {
        Model model = PlanModels.Grid(seed);
        Result plain = Contenders.ByPlans(model);
        Result disguised = Contenders.ByPlans(Disguises.All(model, seed, exponent: 4));
        return plain.Status == Status.Unbounded && disguised.Status == Status.Unbounded ? null : Differs(plain, disguised);
    });

    [Fact]
    public void It_takes_the_bounds_of_its_plans_from_rows() => ForSeeds(100, seed =>
    {
        Model model = RandomModels.Whole(seed, hasDuals: false);
        return Contenders.ByPlans(model) is { Status: Status.Optimal } plain
            ? Differs(plain, Contenders.ByPlans(Disguises.BoundsAsRows(model, seed)))
            : null;
    });

    [Fact]
    public void It_agrees_with_the_oracle_on_congestion_rent() => AgreesWithOracle(40, RandomMarkets.Congestion);

    [Fact]
    public void It_agrees_with_the_oracle_on_products_with_binaries() => AgreesWithOracle(100, RandomMarkets.BinaryProducts);

    [Fact]
    public void It_agrees_with_the_tree_on_grids() => ForSeeds(100, seed =>
    {
        Model model = PlanModels.Grid(seed);
        Result tree = Trees.Solve(model), plans = Contenders.ByPlans(model);
        return tree.Status == Status.Unbounded && plans.Status == Status.Unbounded ? null : Differs(tree, plans);
    });

    [Fact]
    public void It_agrees_with_the_tree_on_knapsacks() => ForSeeds(10, seed =>
    {
        Model model = IntegerModels.Knapsacks(6, seed);
        return Differs(Trees.Solve(model), Contenders.ByPlans(model));
    });

    [Fact]
    public void A_choice_that_no_reply_depends_on_is_not_branched_on()
    {
        Model model = ModelFile.Parse("""
            leader
              var a, b, c, d binary
              minimize 10 dual(demand) + a + b + c + d
            follower
              var p, q, r, s >= 0
              minimize p + 2 q + 3 r + 4 s
              demand: p + q + r + s = 10
              p <= 6 + 6 a
              q <= 6 + 6 b
              r <= 6 + 6 c
              s <= 6 + 6 d
            """);
        Result result = Contenders.ByPlans(model);
        Assert.Equal(11, result.Objective.Value, 1e-9);
        Assert.InRange(result.Iterations, 2, 4);
    }

    [Fact]
    public void Remembering_replies_changes_no_answer() => ForSeeds(50, seed =>
    {
        Model model = PlanModels.Grid(seed);
        Result forgetful =
            Contenders.Solve(model, (problem, limits) => PlanSearch.For(problem, limits with { Bytes = 0 }, threads: 1));
        Result plain = Contenders.ByPlans(model);
        return plain.Status == Status.Unbounded && forgetful.Status == Status.Unbounded ? null : Differs(plain, forgetful);
    });

    [Fact]
    public void Threads_change_no_answer()
    {
        int shared = 0;
        ForSeeds(150, seed =>
        {
            Model model = seed % 30 == 0 ? IntegerModels.Knapsacks(6, seed) : PlanModels.Grid(seed);
            Result alone = Contenders.ByPlans(model);
            if (alone.Iterations < 2 * PlanSearch.PlansPerWorker || alone.Status == Status.Unbounded)
            {
                return null;
            }

            shared++;
            return Differs(alone, Contenders.ByPlans(model, threads: 4));
        });
        Assert.InRange(shared, 10, int.MaxValue);
    }

    [Fact]
    public void Integers_with_fractional_bounds_take_only_whole_values()
    {
        Model model = ModelFile.Parse("""
            leader
              var x integer in [0.5, 3.5]
              minimize x - 3 y
            follower
              var y >= 0
              maximize y
              y <= x
            """);
        Assert.Equal(-6, Contenders.ByPlans(model).Objective.Value, 1e-9);
    }

    // With the build, y costs 1e-13 less than z, or as much more, or the same.
    [Theory]
    [InlineData("0.9999999999999", 0)]
    [InlineData("1.0000000000001", -4)]
    [InlineData("1", -4)]
    public void A_near_tie_is_no_tie(string cost, double optimum)
    {
        Model model = ModelFile.Parse($"""
            leader
              var build binary
              minimize build - 5 z
            follower
              var y, z >= 0
              minimize {cost} y + z
              y + z = 1
              z <= build
            """);
        Assert.Equal(optimum, Contenders.ByPlans(model).Objective.Value, 1e-9);
    }

    // The limit on imports has a multiplier that is nothing beside the largest cost, but three of them end the price of gas.
    [Theory]
    [InlineData("50", "1e12", "100")]
    [InlineData("10.5", "1e9", "1000")]
    [InlineData("10.000004", "20", "1e7")]
    public void A_limit_with_a_tiny_multiplier_is_still_tried_wider(string gas, string penalty, string weight)
    {
        Model model = ModelFile.Parse($"""
            leader
              var build integer in [0, 4]
              minimize {weight} dual(city) - 10 * {weight} + build
            follower
              var gas in [0, 3]
              var imports, shed >= 0
              minimize {gas} gas + 10 imports + {penalty} shed
              city: gas + imports + shed = 3
              imports <= build
            """);
        Assert.Equal(3, Contenders.ByPlans(model).Objective.Value, 1e-6);
    }

    [Fact]
    public void A_price_just_above_its_cap_is_not_accepted()
    {
        Model model = ModelFile.Parse("""
            leader
              var build binary
              minimize build
              dual(demand) <= 1
            follower
              var y, z >= 0
              minimize 1.00000000000001 y + 0.5 z
              demand: y + z = 1
              z <= 2 build
            """);
        Assert.Equal(1, Contenders.ByPlans(model).Objective.Value, 1e-9);
    }

    [Fact]
    public void It_does_not_apply_where_a_follower_sees_a_continuous_variable() =>
        Assert.Null(Contenders.ByPlans(Repository.Example("anan")));

    [Fact]
    public void Whole_plans_are_searched_alone_only_where_one_is_optimal()
    {
        AgreesWithOracle(200, PlanModels.Interdiction);
        Assert.InRange(
            Enumerable.Range(1, 40).Count(seed => Contenders.ByPlans(PlanModels.Interdiction(seed)) is not null),
            10,
            30);
    }

    [Fact]
    public void Budgets_that_overlap_may_have_a_fractional_vertex() => Assert.Null(Contenders.ByPlans(
        ModelFile.Parse("""
            leader
              var a, b, c in [0, 1]
              minimize y
              a + b <= 1
              b + c <= 1
              a + c <= 1
            follower
              var y >= 0
              maximize y
              y <= 3 - a - b - c
            """)));

    private static void AgreesWithOracle(int count, Func<int, Model> modelOf) => ForSeeds(count, seed =>
    {
        Model model = modelOf(seed);
        return Contenders.ByPlans(model) is Result result ? Fault(Enumeration.Solve(model), result) : null;
    });
}
