using Bilevel.Modeling;
using Bilevel.Tests.Oracle;
using Fractions;
using static Bilevel.Tests.Oracle.Agreement;
using Known = System.Collections.Generic.Dictionary<Bilevel.Modeling.Symbol, Fractions.Fraction>;

namespace Bilevel.Tests.Reformulation;

public class PessimismTests
{
    private static readonly SolveOptions Pessimistic = OneThread with { Pessimistic = true };

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void An_integer_leader_gets_the_optimum_of_the_enumeration(bool hasDuals, bool isHarsh)
    {
        int differing = 0;
        ForSeeds(400, seed =>
        {
            Model model = RandomModels.Whole(seed, hasDuals);
            model = isHarsh ? HarshModels.Of(seed, model) : model;
            if (!model.Leader.Variables.All(variable => variable.IsInteger))
            {
                return null;
            }

            var (expected, result) = (WorstTies.Optimum(model), Solver.Solve(model, Pessimistic));
            differing += Solver.Solve(model, OneThread).Objective is double other && !AreClose(other, result.Objective ?? 1e9)
                ? 1
                : 0;
            return (expected is Fraction optimum
                ? result.Status == Status.Optimal && AreClose(optimum.ToDouble(), result.Objective.Value)
                : result.Status == Status.Infeasible)
                ? null
                : $"expected {expected}, got {result.Status} {result.Objective} {result.Explanation}";
        });
        Assert.InRange(differing, 5, int.MaxValue);
    }

    // No enumeration reaches a value that is only approached. But the point must be worth its objective, and none beat the bound.
    [Theory]
    [InlineData(0, 150)]
    [InlineData(1, 300)]
    [InlineData(2, 60)]
    [InlineData(3, 60)]
    [InlineData(4, 100)]
    public void A_continuous_leader_gets_a_point_and_a_bound_that_hold(int kind, int seeds) => ForSeeds(seeds, seed =>
    {
        Func<int, Model>[] kinds =
            [RandomModels.Small, RandomModels.WithDuals, RandomMarkets.Producer, RandomMarkets.Tolls,
                RandomMarkets.BinaryProducts];
        Model model = kinds[kind](seed);
        Result result = Solver.Solve(model, Pessimistic);
        string outcome = $"{result.Status} {result.Objective} {result.Bound} {result.Explanation}";
        int sign = model.Leader.Sign;

        // A point near a bound of zero is within no relative gap of it.
        if (result.Status == Status.Unproven && !(result.Bound is double near && Math.Abs(near - result.Objective ?? 1) < 1e-4))
        {
            return outcome;
        }

        // Rounding takes a point off a tie that only a combination of variables keeps.
        if (result.Solution is Solution point && model.Leader.Variables.Count(variable => !variable.IsInteger) <= 1
            && WorstTies.Value(model, WorstTies.DecisionOf(point), new(1, 1_000_000)) is var worth
            && !AreClose(point.Objective, sign * worth?.ToDouble() ?? 1e9))
        {
            return $"{outcome}, but the point is worth {sign * worth}";
        }

        double bound = result.Status == Status.Infeasible
            ? double.PositiveInfinity
            : sign * result.Bound ?? double.NegativeInfinity;
        return Trials(model, new(seed)).Min(decision => WorstTies.Value(model, decision, 0))?.ToDouble() is double better
            && better < bound - 1e-6
            ? $"{outcome}, but a decision is worth {sign * better}"
            : null;
    });

    [Theory]
    [InlineData("offer", 3600)]
    [InlineData("tolls", 9100)]
    public void A_value_that_is_only_approached_is_the_bound_of_a_point_within_the_gap(string example, double limit)
    {
        Result result = Solver.Solve(Repository.Example(example), Pessimistic);
        Assert.Equal(Status.Optimal, result.Status);
        Assert.Equal(limit, result.Bound.Value, 1e-6);
        Assert.InRange(result.Gap.Value, 1e-9, 1e-6);
        Assert.Contains("only approached", result.Explanation);
    }

    // The buyer takes all six here, but the search cannot tell that from a tie.
    [Fact]
    public void A_near_tie_beside_duals_is_not_proved_to_be_one()
    {
        Result result = Solver.Solve(
            ModelFile.Parse("""
                leader
                  var stock integer in [0, 6]
                  maximize 3 here - stock + dual(need)
                follower
                  var here, there >= 0
                  minimize 6.9999999999999 here + 7 there
                  need: here + there = 10
                  here <= stock
                """),
            Pessimistic);
        Assert.Equal((Status.Unproven, 19), (result.Status, Math.Round(result.Bound.Value, 6)));
        Assert.Contains("Round them", result.Explanation);
    }

    [Fact]
    public void A_day_of_a_market_is_closed() =>
        Assert.Equal(Status.Optimal, Solver.Solve(Repository.Example("hydro"), Pessimistic with { Gap = 1e-3 }).Status);

    // The leader wants to drive the buyer away, with as low a fee as will do that.
    [Fact]
    public void A_limit_may_be_approached_from_above()
    {
        Model model = ModelFile.Parse("leader\n var fee in [0, 9]\n maximize 10 there - fee\n"
            + "follower\n var here, there >= 0\n minimize fee * here + 4 there\n here + there = 1");
        Result result = Solver.Solve(model, Pessimistic);
        Assert.Equal((Status.Optimal, 6), (result.Status, result.Bound));
        Assert.InRange(result.Solution.Values["fee"], 4 + 1e-9, 4 + 6e-6);
    }

    [Theory]
    [InlineData(3510, "var offer in [0, 80] integer; var p; maximize p * sold; p = dual(d)", 60)]
    [InlineData(3600, "var offer in [0, 80]; maximize dual(d) * sold", 1e6)]
    [InlineData(0.01, "var offer in [0, 80]; maximize dual(d) * sold - 3599.99", 60)]
    [InlineData(3600, "var offer in [0, 80]; var r, s, shown; maximize s; r = dual(d) * sold; s = r; shown = sold", 60)]
    public void An_offer_stops_short_of_the_tie_however_it_is_written(double limit, string leader, double coal)
    {
        string text = $"leader; {leader}; follower; var sold, gas >= 0; var coal in [0, {coal}]; minimize 30 coal + 90 gas;"
            + $"d: sold + coal + gas = {coal + 40}; sold <= offer";
        Result result = Solver.Solve(ModelFile.Parse(text.Replace(';', '\n')), Pessimistic);
        Assert.Equal(Status.Optimal, result.Status);
        Assert.Equal(limit, result.Bound.Value, 1e-9);
        Assert.InRange(result.Solution.Values["offer"], 39, 40 - 1e-11);
    }

    // The buyer pays the same fee either way, so no fee ends the tie, and the seller is left with what the rival cannot supply.
    [Fact]
    public void A_tie_that_lasts_lowers_the_bound()
    {
        Model model = ModelFile.Parse("leader\n var fee in [0, 5]\n maximize here + fee\n"
            + "follower\n var here >= 0\n var there in [0, 4]\n minimize fee * here + fee * there\n here + there = 10");
        Result result = Solver.Solve(model, Pessimistic);
        Assert.Equal((Status.Optimal, 11, 11, null), (result.Status, result.Objective, result.Bound, result.Explanation));
    }

    [Theory]
    [InlineData("follower; var y integer; minimize y", "needs continuous followers")]
    [InlineData("follower; var y; minimize y^2", "needs linear followers")]
    [InlineData("var x; minimize x^2 + dual(r); follower; var y; minimize y; r: y >= x", "takes no squares")]
    [InlineData("var x integer; minimize dual(r); follower; var y; minimize y; r: y >= x", "'x' has none")]
    public void What_a_pessimistic_solve_cannot_take_is_named(string statements, string message) => Assert.Contains(
        message,
        Assert.Throws<ModelException>(() => Solver.Solve(ModelFile.Parse($"leader;{statements}".Replace(';', '\n')), Pessimistic))
            .Message);

    // Decisions at and beside the optimistic one, and at and beside halves, where the models' ties are.
    private static IEnumerable<Known> Trials(Model model, Random random)
    {
        Known? favourite = Solver.Solve(model, OneThread).Solution is Solution best ? WorstTies.DecisionOf(best) : null;
        return Enumerable.Range(0, favourite is null ? 0 : 10).Select(trial => model.Leader.Variables.ToDictionary(
            variable => Symbol.OfVariable(variable.Index),
            variable => favourite[Symbol.OfVariable(variable.Index)]
                + (trial < 4 ? 0 : new Fraction(random.Next(-3, 4), variable.IsInteger ? 1 : 2))
                + (variable.IsInteger ? 0 : new Fraction(random.Next(-1, 2), 10_000))));
    }
}
