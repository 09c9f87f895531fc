using Bilevel.Methods;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using Bilevel.Tests.Search;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

/// <summary>
/// The search over prices alone. It may drop out, but never claims what is false, and must close most of what is optimal.
/// </summary>
public class PriceSearchTests
{
    [Fact]
    public void Tiny_followers_of_every_kind_agree_with_the_oracle() =>
        Compare(150, seed => PricingModels.General(seed, 1 + (seed % 2), 3 - (seed % 2)), Exactly, closed: 0.85);

    [Fact]
    public void Tolls_agree_with_the_oracle() => Compare(60, RandomMarkets.Tolls, Exactly, closed: 1);

    [Fact]
    public void Several_followers_of_every_kind_agree_with_the_tree() =>
        Compare(100, seed => PricingModels.General(seed, 4, 5), ByTree, closed: 0.75);

    [Fact]
    public void Tariffs_agree_with_the_tree() => Compare(30, seed => PricingModels.Tariff(seed, 8, 6), ByTree, closed: 1);

    [Fact]
    public void Groups_on_several_threads_agree_with_the_tree() =>
        Compare(15, seed => PricingModels.Tariff(seed, 8, 6), ByTree, closed: 1, threads: 3);

    [Fact]
    public void Networks_with_cycles_agree_with_the_tree() =>
        Compare(20, seed => PricingModels.Grid(seed, 4, 3), ByTree, closed: 0.99);

    [Theory]
    [InlineData("var p in [0, 5]\nmaximize p * y\ny <= 1", "y + z = 2")]
    [InlineData("var p in [0, 5]\nmaximize p * y", "y + z = 2 + p")]
    [InlineData("var p integer in [0, 5]\nmaximize p * y", "y + z = 2")]
    [InlineData("var p in [0, 5]\nminimize p * y", "y + z = 2")]
    [InlineData("var p in [0, 5]\nmaximize dual(need)", "need: y + z = 2")]
    public void A_leader_who_does_more_than_sell_is_left_to_others(string leader, string row)
    {
        Model model = ModelFile.Parse($"leader\n{leader}\nfollower\nvar y, z >= 0\nminimize p * y + 3 z\n{row}");

        Assert.Null(PriceModel.Of(model, Relaxation.None, Deadline.Never));
    }

    [Fact]
    public void A_follower_whose_rows_fall_apart_counts_as_several()
    {
        Model model = ModelFile.Parse("""
            leader
              var p in [0, 9]
              maximize p * a + 2 p * c
            follower
              var a, b, c, d >= 0
              minimize p * a + 5 b + p * c + 3 d
              a + b = 1
              c + d = 1
            """);

        Assert.Equal(2, PriceModel.Of(model, Relaxation.None, Deadline.Never).Followers.Length);
        Assert.Equal(9, Search(model).Objective.Value, 1e-9);
    }

    [Fact]
    public void The_same_effort_gives_the_same_result_and_a_better_bound_than_the_trees_have()
    {
        Model model = PricingModels.Tariff(1, 150, 16);

        Outcome first = Search(model, effort: 200_000_000), second = Search(model, effort: 200_000_000);

        Assert.Equal(first, second);
        Assert.Equal(Status.Limit, first.Status);
        double ofTrees = Trees.Solve(model, liftsBound: true, iterations: 300).Bound.Value;
        Assert.InRange(first.Bound.Value, first.Objective.Value, ofTrees);
    }

    [Fact]
    public void A_wide_gap_does_not_hold_back_better_points()
    {
        Model model = PricingModels.Tariff(1, 150, 16);

        Outcome narrow = Search(model, effort: 50_000_000), wide = Search(model, effort: 50_000_000, gap: 0.002);

        Assert.Equal(narrow.Objective.Value, wide.Objective.Value, 1e-6);
    }

    [Fact]
    public void An_interruption_ends_the_turn_and_leaves_a_bound()
    {
        using CancellationTokenSource source = new();
        Limits limits = new(new(null, source.Token), 1 << 26);
        var problem = Problem.Presolved(PricingModels.Tariff(1, 150, 16), Relaxation.None, 0, limits);
        using PriceSearch search = PriceSearch.For(problem, problem.Limits, threads: 1, Technique.None);

        Assert.Throws<OperationCanceledException>(() => search.TakeTurn(() =>
        {
            if (search.Iterations > 100)
            {
                source.Cancel();
            }
        }));

        Assert.InRange(search.Bound, double.MinValue, problem.Incumbent.Value);
    }

    [Fact]
    public void Without_memory_it_drops_out() =>
        Assert.Equal(Status.Unproven, Search(PricingModels.Tariff(1, 150, 16), bytes: 1 << 16).Status);

    // The oracle takes no product of a price with an unbounded quantity.
    private static (Status, double?) Exactly(Model model)
    {
        try
        {
            ExactAnswer exact = Enumeration.Solve(model);
            return (exact.Status, exact.Objective?.ToDouble());
        }
        catch (NotSupportedException)
        {
            return ByTree(model);
        }
    }

    private static (Status, double?) ByTree(Model model) =>
        Trees.Solve(model) is var result ? (result.Status, result.Objective) : default;

    private static void Compare(
        int seeds, Func<int, Model> modelOf, Func<Model, (Status, double?)> solve, double closed, int threads = 1)
    {
        int optimal = 0, proved = 0;
        ForSeeds(seeds, seed =>
        {
            Model model = modelOf(seed);
            var (status, optimum) = solve(model);
            Outcome found = Search(model, threads: threads);
            optimal += status == Status.Optimal && found.Status is not null ? 1 : 0;
            proved += found.Status == Status.Optimal ? 1 : 0;
            bool agrees = (found.Status is null or Status.Unproven || found.Status == status) && status switch
            {
                Status.Optimal => !Beats(optimum, found.Bound) && !Beats(found.Objective, optimum)
                    && (found.Status != Status.Optimal || !Beats(optimum, found.Objective)),
                Status.Unbounded => found.Bound is null,
                _ => found.Objective is null,
            };
            return agrees ? null : $"expected {status} {optimum}, got {found}";

            bool Beats(double? a, double? b) => model.Leader.Sign * (b - a) > 0 && !AreClose(a.Value, b.Value);
        });

        Assert.InRange(optimal, seeds / 3, int.MaxValue);
        Assert.InRange(proved, closed * optimal, optimal);
    }

    // The turns are short, so that the search is paused everywhere. The status is null if the model is not taken.
    private static Outcome Search(
        Model model, long effort = long.MaxValue, long bytes = 1 << 26, double gap = 0, int threads = 1)
    {
        var problem = Problem.Presolved(model, Relaxation.None, gap, new(Deadline.Never, bytes));
        using PriceSearch? search = PriceSearch.For(problem, problem.Limits, threads, Technique.None);
        Meter meter = problem.Limits.Meter;
        Status? status = search is null ? null : Status.Limit;
        while (status == Status.Limit && meter.Effort < effort)
        {
            meter.EndOfTurn = meter.Effort + 10_000;
            status = search.TakeTurn(null);
        }

        // The bound is taken as it is, since the problem would cap it at the best point.
        double bound = model.Leader.Sign * problem.Program.Unscale(search?.Bound ?? double.NaN);
        return new(status, problem.Objective, double.IsFinite(bound) ? bound : null);
    }

    private sealed record Outcome(Status? Status, double? Objective, double? Bound);
}
