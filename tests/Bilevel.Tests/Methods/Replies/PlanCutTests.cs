using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods.Replies;

public class PlanCutTests
{
    private static readonly CutSettings Always = new(FirstPlans: 0, LeastPlans: 0, Worthwhile: double.MaxValue);
    private static readonly CutSettings Never = new(FirstPlans: int.MaxValue);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_cut_is_below_the_leaders_favourite_wherever_it_holds(bool hasSquares)
    {
        int tight = 0;
        ForSeeds(400, seed => FaultOfCuts(hasSquares ? CurvedModelOf(seed) : ModelOf(seed), new(seed), ref tight));
        Assert.InRange(tight, hasSquares ? 10 : 50, int.MaxValue);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Cuts_change_no_answer(bool hasSquares) => ForSeeds(300, seed =>
    {
        Model model = hasSquares ? CurvedModelOf(seed) : ModelOf(seed);
        return Solve(model, Never) is { Status: not Status.Unbounded } plain ? Differs(plain, Solve(model, Always)) : null;
    });

    [Fact]
    public void Cuts_change_no_answer_on_harsh_numbers() => ForSeeds(200, seed =>
    {
        Model model = HarshModels.Of(seed, RandomModels.Whole(seed, hasDuals: seed % 3 == 0));
        return Solve(model, Always) is Result result ? Fault(Enumeration.Solve(model), result) : null;
    });

    [Theory]
    [InlineData(1, false)]
    [InlineData(4, false)]
    [InlineData(4, true)]
    public void Upgrades_that_gain_too_little_are_not_tried(int threads, bool hasSquares)
    {
        Model model = Feeders(24);
        Level market = model.Followers[0];
        QuadraticModels.Add(market, market.Variables.Where(_ => hasSquares).Select(own => (0.01, (Expression)own)));
        Result plain = Solve(model, Never), cut = Solve(model, Always, threads);
        Assert.Null(Differs(plain, cut));
        Assert.InRange(cut.Iterations, 2 * PlanSearch.PlansPerWorker, plain.Iterations / 4);
    }

    [Fact]
    public void There_is_a_bound_before_the_search_ends()
    {
        var problem = Problem.Presolved(Feeders(12), Relaxation.None, gap: 0, new(Deadline.Never, 1 << 26));
        using PlanSearch search = PlanSearch.For(problem, problem.Limits, threads: 1, Always);
        problem.Limits.Meter.EndOfTurn = 0;
        Assert.Equal(Status.Limit, search.TakeTurn(null));
        Assert.InRange(problem.Program.Unscale(search.Bound), 1, Solve(Feeders(12), Never).Objective.Value);
    }

    private static Model ModelOf(int seed) => (seed % 8) switch
    {
        0 => RandomModels.Whole(seed, hasDuals: true),
        1 => RandomMarkets.Congestion(seed),
        2 => RandomMarkets.BinaryProducts(seed),
        3 => PlanModels.Interdiction(seed),
        4 => Disguises.All(PlanModels.Grid(seed), seed, exponent: 3),
        _ => PlanModels.Grid(seed),
    };

    private static Model CurvedModelOf(int seed) => seed % 4 == 0
        ? QuadraticModels.WithSums(RandomModels.Whole(seed, hasDuals: true), seed)
        : QuadraticModels.WithRisingCosts(PlanModels.Grid(seed), seed);

    private static Result? Solve(Model model, CutSettings settings, int threads = 1) =>
        Contenders.Solve(model, (problem, limits) => PlanSearch.For(problem, limits, threads, settings));

    // Towns behind full lines, of which every third has a very dear plant.
    private static Model Feeders(int count)
    {
        Model model = new();
        Level market = model.AddFollower();
        Expression payments = 0, cost = 0;
        for (int town = 0; town < count; town++)
        {
            var (flow, local) = (market.AddVariable($"flow{town}", 0), market.AddVariable($"local{town}", 0));
            Variable widen = model.Leader.AddBinary($"widen{town}");
            market.AddRow(flow <= 5 + (6 * widen));
            cost += flow + ((town % 3 == 0 ? 100 : 2) * (1 + (0.01 * town)) * local);
            payments += (10 * market.AddRow(flow + local == 10).Dual) + widen;
        }

        market.Minimize(cost);
        model.Leader.AddRow(Expression.Sum(model.Leader.Variables) <= 4);
        model.Leader.Minimize(payments);
        return model;
    }

    // Counts the plans at which a cut from another is tight.
    private static string? FaultOfCuts(Model model, Random random, ref int tight)
    {
        var problem = Problem.Presolved(model, Relaxation.None, gap: 0, new(Deadline.Never, 1 << 26));
        using PlanSearch? search = PlanSearch.For(problem, problem.Limits, threads: 1);
        if (search is null)
        {
            return null;
        }

        var (levels, limits) = (problem.Levels, problem.Limits);
        using var oracle = new FollowerOracle(levels, limits);
        using var leader = new LeaderProgram(levels, limits);
        using var regions = new RegionBound(levels, oracle, leader, limits);
        foreach (var (part, goal) in PartGoal.Of(levels).Index())
        {
            using var shifted = new ShiftedReply(goal, levels.Whole, limits);
            for (int trial = 0; trial < 4; trial++)
            {
                PartCut? cut = shifted.CutAt(levels.Whole, PlanIn(levels.Whole, random), Math.ScaleB(1, random.Next(-12, 4)));
                PlanBox box = levels.Whole.Copy();
                box.Keep(cut?.Ends);
                for (int other = 0; other < 8 && cut is not null; other++)
                {
                    double[] plan = PlanIn(box, random);
                    Reply reply = oracle.Replies[part];
                    reply.Solve(plan);

                    // With squares and a tie, the favourite is only bounded from below.
                    double least = reply.Status != LpStatus.Optimal ? double.PositiveInfinity
                        : reply is QuadraticReply { HasTiedValues: true } ? goal.CostOf(reply, plan)
                        : regions.NarrowFor(part, new([.. plan], [.. plan]), plan);
                    if (cut.Least.Sum(plan) > least + 1e-4 + (1e-6 * Math.Abs(cut.Least.Sum(plan))))
                    {
                        return $"The cut is {cut.Least.Sum(plan)}, but the favourite costs {least}.";
                    }

                    tight += least != 0 && cut.DriftTo(plan) > 0 && cut.Least.Sum(plan) > least - 1e-2 ? 1 : 0;
                }
            }
        }

        return null;
    }

    private static double[] PlanIn(PlanBox box, Random random) =>
        [.. box.Lower.Zip(box.Upper, (lower, upper) => Math.Clamp(random.Next(-2, 4), lower, upper))];
}
