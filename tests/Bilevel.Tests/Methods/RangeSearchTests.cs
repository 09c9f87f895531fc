using Bilevel.Methods;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

public class RangeSearchTests
{
    // Some hundreds of boxes.
    private const long Effort = 5_000_000;

    [Fact]
    public void It_holds_for_small_models() => Compare(200, RandomModels.Small);

    [Fact]
    public void It_holds_where_the_leader_uses_duals() => Compare(200, RandomModels.WithDuals);

    [Fact]
    public void It_holds_for_whole_plans() => Compare(100, seed => RandomModels.Whole(seed, hasDuals: true));

    [Fact]
    public void It_holds_for_harsh_numbers() => Compare(200, HarshModels.Of);

    [Fact]
    public void It_holds_for_followers_with_squares() => Compare(200, seed => (seed % 3) switch
    {
        0 => QuadraticModels.WithSums(RandomModels.Small(seed), seed),
        1 => QuadraticModels.WithRisingCosts(RandomModels.WithDuals(seed), seed),
        _ => QuadraticModels.WithRisingCosts(HarshModels.Of(seed), seed),
    });

    // Bounds of 1e14 and more in a gap, a box that seems empty by a near tie, starts that hold both bounds of a variable, and an
    // integer that is all but whole.
    [Fact]
    public void It_holds_where_rounding_is_at_its_worst()
    {
        int[] seeds = [381, 1723, 4691, 6918, 18447, 26893, 118380];
        Assert.All(seeds, seed => Assert.Null(FaultOn(HarshModels.Of(seed), seed).Fault));
    }

    [Fact]
    public void It_holds_for_markets() => Compare(120, seed => (seed % 4) switch
    {
        0 => RandomMarkets.Producer(seed),
        1 => RandomMarkets.Tolls(seed),
        2 => RandomMarkets.Congestion(seed),
        _ => RandomMarkets.BinaryProducts(seed),
    });

    // In the second the leader multiplies a free dual, of which only the follower's costs give an upper bound.
    [Theory]
    [InlineData("var y, z in [0, 20]\nminimize 3 y + 7 z\nneed: y + z = 10\ny <= 2 + x")]
    [InlineData("var y in [0, 6]\nvar z >= 0\nminimize 3 y + 7 z\nneed: y + z + x = 10")]
    [InlineData("var y in [0, 99]\nvar z in [-1e15, 1e15]\nminimize 3 y + 7 z\nneed: y + z = 10\ny <= 2 + x")]
    public void A_leader_who_pays_a_price_has_a_finite_bound_at_the_root(string follower)
    {
        Model model = ModelFile.Parse($"leader\nvar x in [0, 9]\nminimize 2 x + 10 dual(need)\nfollower\n{follower}");

        Assert.InRange(Search(model, splits: false).Bound, double.MinValue, Enumeration.Solve(model).Objective.Value.ToDouble());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Splits_close_the_gap_that_the_root_leaves(int threads)
    {
        Model model = Plant(hours: 6);
        double optimum = Solver.Solve(model, OneThread).Objective.Value;
        var (status, bound) = Search(model, splits: true, threads, gap: 1e-4);

        Assert.InRange(Search(model, splits: false).Bound, 0, 0.97 * optimum);
        Assert.Equal(Status.Optimal, status);
        Assert.InRange(bound, 0.9998 * optimum, optimum + 1e-6);
    }

    [Fact]
    public void The_default_method_calls_for_it_where_the_trees_have_no_bound()
    {
        var problem = Problem.Presolved(Ring(buses: 16), Relaxation.None, gap: 0, new(Deadline.Never, 1 << 26));
        using Portfolio portfolio = new(problem, threads: 1, Technique.Decomposition);
        while (double.IsInfinity(portfolio.Bound) && portfolio.Effort < 300_000_000)
        {
            Assert.Equal(Status.Limit, portfolio.TakeTurn(null));
        }

        Assert.InRange(problem.Program.Unscale(portfolio.Bound), 1, problem.Objective.Value);
    }

    // The leader widens the lines of a ring by any amounts, and pays the prices of three hours.
    private static Model Ring(int buses)
    {
        var (model, random) = (new Model(), new Random(1));
        Variable[] widths = [.. Enumerable.Range(0, buses).Select(line => model.Leader.AddVariable($"width{line}", 1, 20))];
        Expression goal = 30 * Expression.Sum(widths);
        foreach (Level market in Enumerable.Range(0, 3).Select(hour => model.AddFollower($"market{hour}")))
        {
            Variable[] flows = [.. widths.Select(width => market.AddVariable($"{market}_flow_{width}"))];
            Variable[] plants = [.. widths.Select(width => market.AddVariable($"{market}_plant_{width}", 0, 20))];
            for (int bus = 0; bus < buses; bus++)
            {
                market.AddRow(flows[bus] <= widths[bus]);
                market.AddRow(-flows[bus] <= widths[bus]);
                goal += 10 * market.AddRow(plants[bus] + flows[(bus + 1) % buses] - flows[bus] == 10).Dual;
            }

            market.Minimize(Expression.Sum(plants.Select(plant => random.Next(10, 90) * plant)));
        }

        model.Leader.Minimize(goal);
        return model;
    }

    // The leader sizes a cheap plant, and pays the price of each hour's demand.
    private static Model Plant(int hours)
    {
        Model model = new();
        Variable size = model.Leader.AddVariable("size", 0, 50);
        Expression cost = 15 * size;
        for (int hour = 0; hour < hours; hour++)
        {
            Level market = model.AddFollower($"market{hour}");
            Variable cheap = market.AddVariable($"cheap{hour}", 0), dear = market.AddVariable($"dear{hour}", 0, 99);
            market.AddRow(cheap <= size);
            market.Minimize((3 * cheap) + (7 * dear));
            cost += (10 + hour) * market.AddRow(cheap + dear == 10 + hour).Dual;
        }

        model.Leader.Minimize(cost);
        return model;
    }

    // The bound is that of the minimised objective.
    private static (Status Status, double Bound) Search(
        Model model, bool splits, int threads = 1, double gap = 0, bool presolve = true)
    {
        Limits limits = new(Deadline.Never, 1 << 26);
        var problem = new Problem(model, Relaxation.None, new(model, Relaxation.None, presolve, limits.Deadline), gap, limits);
        using var search = new RangeSearch(problem, limits, threads, splits, () => double.NegativeInfinity);
        limits.Meter.EndOfTurn = Effort + DualityRoot.EffortFor(problem);
        return (search.TakeTurn(null), problem.Program.Unscale(search.Bound));
    }

    private static (string? Fault, Status Status) FaultOn(Model model, int seed)
    {
        ExactAnswer exact = Enumeration.Solve(model);
        var (status, bound) = Search(model, splits: true, gap: 1e-6, presolve: seed % 3 > 0);
        double least = exact.Status == Status.Unbounded ? double.NegativeInfinity
            : (model.Leader.Sign * exact.Objective?.ToDouble()) ?? double.PositiveInfinity;
        bool isRight = status is Status.Optimal or Status.Infeasible
            ? status == exact.Status && (bound == least || AreClose(bound, least))
            : bound <= least || AreClose(bound, least);
        return (isRight ? null : $"expected {exact}, got {status} with the bound {bound}", status);
    }

    private static void Compare(int seeds, Func<int, Model> modelOf)
    {
        int closed = 0;
        ForSeeds(seeds, seed =>
        {
            var (fault, status) = FaultOn(modelOf(seed), seed);
            closed += status == Status.Optimal ? 1 : 0;
            return fault;
        });

        Assert.InRange(closed, seeds / 10, int.MaxValue);
    }
}
