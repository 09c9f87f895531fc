using Bilevel.Methods;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods.Replies;

public class LocalSearchTests
{
    [Fact]
    public void No_point_beats_the_optimum() => ForSeeds(300, seed =>
    {
        Func<int, Model>[] kinds = [RandomModels.Small, RandomModels.WithDuals, HarshModels.Of];
        Model model = kinds[seed % kinds.Length](seed);
        return Beats(model, Enumeration.Solve(model), Contenders.Solve(model, Alone));
    });

    [Fact]
    public void No_point_beats_the_optimum_where_followers_have_squares()
    {
        int found = 0;
        ForSeeds(200, seed =>
        {
            Model plain = seed % 2 == 0 ? HarshModels.Of(seed) : RandomModels.WithDuals(seed);
            Model model = QuadraticModels.WithRisingCosts(plain, seed);
            Result? result = Contenders.Solve(model, Alone);
            found += result?.Solution is null ? 0 : 1;
            return Beats(model, Enumeration.Solve(model), result);
        });
        Assert.InRange(found, 40, int.MaxValue);
    }

    [Fact]
    public void A_descent_that_rounding_sends_in_a_circle_ends()
    {
        const int Seed = 1272;
        var problem = Problem.Presolved(
            QuadraticModels.WithRisingCosts(HarshModels.Of(Seed), Seed), Relaxation.None, gap: 0, new(Deadline.Never));
        using LocalSearch search = LocalSearch.For(problem, problem.Limits);
        problem.Limits.Meter.EndOfTurn = 1_000_000_000;
        Assert.Equal(Status.Unproven, search.TakeTurn(null));
    }

    [Fact]
    public void It_mostly_finds_the_optimum_of_a_small_market()
    {
        var (found, all) = (0, 0);
        ForSeeds(60, seed =>
        {
            var (model, exact) = RandomMarkets.Solved(seed);
            Result? result = Contenders.Solve(model, Alone);
            all += exact.Status == Status.Optimal ? 1 : 0;
            found += exact.Objective?.ToDouble() is double optimum && AreClose(optimum, result?.Objective ?? double.NaN) ? 1 : 0;
            return Beats(model, exact, result);
        });
        Assert.InRange(found, 0.7 * all, all);
    }

    [Fact]
    public void The_leaders_values_of_an_optimum_are_completed_to_one_without_branching() => ForSeeds(60, seed =>
    {
        Model model = PlanModels.Grid(seed);
        if (Contenders.ByPlans(model) is not { Status: Status.Optimal } best)
        {
            return null;
        }

        var problem = Problem.Presolved(model, Relaxation.None, gap: 0, new(Deadline.Never));
        var fixings = model.Leader.Variables.ToDictionary(variable => variable.Index, variable => best.Solution[variable]);
        var rest = ReplyPoints.Restrict(problem, fixings, problem.Limits);
        var tree = new TreeSearch(rest, problem.Incumbent, problem.Limits, new());
        tree.Run();

        // A node in doubt is solved once more, exactly.
        return tree.Iterations <= 2 && AreClose(best.Objective.Value, problem.Objective.Value)
            ? null
            : $"{problem.Objective} in {tree.Iterations} subproblems, not {best.Objective}";
    });

    // Ramp limits leave no search but the trees that could give a bound, and their root is a large program.
    [Fact]
    public void It_starts_from_the_other_end_where_the_cheapest_plan_breaks_a_row()
    {
        Model model = ModelFile.Parse("""
            leader
              var bid[t in 1..300] in [0, 100]
              maximize sum(dual(balance[t]) * sold[t] for t in 1..300)
              water: sum(sold[t] for t in 1..300) <= 10
            follower market
              var sold[t in 1..300] in [0, 40]
              var rival[t in 1..300] >= 0
              minimize sum(bid[t] * sold[t] + 99.9999 rival[t] for t in 1..300)
              balance[t in 1..300]: sold[t] + rival[t] = 60
            """);
        var problem = Problem.Presolved(model, Relaxation.None, gap: 0, new(Deadline.Never));
        using LocalSearch search = LocalSearch.For(problem, problem.Limits with { Meter = new() { EndOfTurn = 0 } });
        search.TakeTurn(null);

        Assert.Equal(0, problem.Objective);
    }

    [Fact]
    public void It_does_not_keep_the_only_search_with_a_bound_waiting()
    {
        Model model = ModelFile.Parse("""
            set hours = 1..100
            set plants = 1..6
            leader
              var offer[t in hours] in [0, 40]
              maximize sum(dual(balance[s, t]) * sold[s, t] for s in 1..2, t in hours)
              water[s in 1..2]: sum(sold[s, t] for t in hours) <= 2000
            follower market[s in 1..2]
              var sold[s, t in hours] >= 0
              var run[s, p in plants, t in hours] in [0, 50]
              minimize sum(p * p * run[s, p, t] for p in plants, t in hours)
              balance[s, t in hours]: sold[s, t] + sum(run[s, p, t] for p in plants) = 60 + t + 10 * s
              offered[s, t in hours]: sold[s, t] <= offer[t]
              ramp[s, p in plants, t in hours if t > 1]: -5 <= run[s, p, t] - run[s, p, t - 1] <= 5
            """);
        using var portfolio = new Portfolio(Problem.Presolved(model, Relaxation.None, 0, new(Deadline.Never)), 1, Technique.None);
        int turns = 0;
        for (; double.IsNegativeInfinity(portfolio.Bound); turns++)
        {
            portfolio.TakeTurn(null);
        }

        Assert.InRange(turns, 2, 4);
    }

    [Fact]
    public void To_offer_nothing_is_a_first_point_however_large_the_market()
    {
        var problem = Problem.Presolved(ModelFile.Parse("""
            leader
              var offer in [0, 1e6]
              maximize dual(balance) * own
            follower
              var own >= 0
              var coal, gas in [0, 4e7]
              minimize 50 coal + 100 gas
              balance: own + coal + gas = 5e7
              own <= offer
            """), Relaxation.None, 0, new(Deadline.Never));
        using LocalSearch search = LocalSearch.For(problem, problem.Limits with { Meter = new() { EndOfTurn = 0 } });
        search.TakeTurn(null);
        Assert.Equal(0, problem.Objective);
    }

    private static string? Beats(Model model, ExactAnswer exact, Result? result) =>
        result?.Objective is double value && exact.Status != Status.Unbounded
        && !(exact.Objective?.ToDouble() is double optimum
            && (AreClose(optimum, value) || model.Leader.Sign * (value - optimum) > 0))
            ? $"{value} beats {exact}"
            : null;

    private static LocalSearch? Alone(Problem problem, Limits limits) => LocalSearch.For(problem, limits);
}
