using Bilevel.Methods;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

public class DualityBoundTests
{
    [Fact]
    public void It_holds_for_small_models() => Compare(200, RandomModels.Small);

    [Fact]
    public void It_holds_where_the_leader_uses_duals() => Compare(200, RandomModels.WithDuals);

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
    public void A_leader_who_pays_a_price_has_a_finite_bound(string follower)
    {
        Model model = ModelFile.Parse($"leader\nvar x in [0, 9]\nminimize 2 x + 10 dual(need)\nfollower\n{follower}");

        Assert.InRange(BoundOf(model), double.MinValue, Enumeration.Solve(model).Objective.Value.ToDouble());
    }

    [Fact]
    public void Trees_without_a_bound_take_it()
    {
        Model model = new();
        Variable size = model.Leader.AddVariable("size", 0, 50);
        Expression cost = 40 * size;
        for (int hour = 0; hour < 60; hour++)
        {
            Level market = model.AddFollower($"market{hour}");
            Variable cheap = market.AddVariable($"cheap{hour}", 0), dear = market.AddVariable($"dear{hour}", 0, 99);
            market.AddRow(cheap <= size);
            market.Minimize((3 * cheap) + (7 * dear));
            cost += (10 + hour) * market.AddRow(cheap + dear == 10 + hour).Dual;
        }

        model.Leader.Minimize(cost);
        var problem = Problem.Presolved(model, Relaxation.None, gap: 0, new(Deadline.Never, 1 << 26));
        using WholeTrees trees = new(problem, problem.Limits, threads: 1, default);
        problem.Limits.Meter.EndOfTurn = 300_000;

        Assert.Equal(Status.Limit, trees.TakeTurn(null));
        Assert.Equal(BoundOf(model), problem.Program.Unscale(trees.Bound));
        Assert.True(double.IsFinite(trees.Bound));
    }

    // Of the minimised objective.
    private static double BoundOf(Model model, bool presolve = true)
    {
        Limits limits = new(Deadline.Never);
        var problem = new Problem(model, Relaxation.None, new(model, Relaxation.None, presolve, limits.Deadline), 0, limits);
        return problem.Program.Unscale(DualityBound.Of(problem, limits));
    }

    private static void Compare(int seeds, Func<int, Model> modelOf)
    {
        int finite = 0;
        ForSeeds(seeds, seed =>
        {
            Model model = modelOf(seed);
            ExactAnswer exact = Enumeration.Solve(model);
            double bound = BoundOf(model, presolve: seed % 3 > 0);
            double most = exact.Status == Status.Unbounded ? double.NegativeInfinity
                : (model.Leader.Sign * exact.Objective?.ToDouble()) ?? double.PositiveInfinity;
            finite += double.IsFinite(bound) ? 1 : 0;
            return bound <= most ? null : $"expected {exact}, got the bound {bound}";
        });

        Assert.InRange(finite, seeds / 5, int.MaxValue);
    }
}
