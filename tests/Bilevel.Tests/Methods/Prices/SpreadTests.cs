using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Tests.Oracle;
using Bilevel.Tests.Search;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

/// <summary>The relaxation in which followers share the distributions of price spreads, and the bound that it gives.</summary>
public class SpreadTests
{
    private static readonly Limits Limits = new(Deadline.Never, 1 << 26);

    [Fact]
    public void The_relaxation_cuts_off_no_optimum_and_mostly_meets_it()
    {
        int compared = 0, met = 0;
        ForSeeds(200, seed =>
        {
            Model model = seed % 4 == 0 ? PricingModels.Tariff(seed, 6, 6) : PricingModels.Knapsacks(seed);
            if (OptimumOf(model) is not double optimum || Relaxed(model, rounds: 5) is not double relaxed)
            {
                return null;
            }

            (compared, met) = (compared + 1, met + (AreClose(relaxed, optimum) ? 1 : 0));
            return relaxed <= optimum || AreClose(relaxed, optimum) ? null : $"{relaxed} is above {optimum}";
        });

        Assert.InRange(compared, 100, int.MaxValue);
        Assert.InRange(met, compared / 2, compared);
    }

    [Fact]
    public void Cuts_raise_the_relaxation_and_leave_the_optimum()
    {
        double before = 0, after = 0;
        ForSeeds(12, seed =>
        {
            Model model = PricingModels.Tariff(seed, 8, 6);
            double optimum = OptimumOf(model).Value, tightened = Relaxed(model, rounds: 5) ?? optimum;
            (before, after) = (before + optimum - (Relaxed(model) ?? optimum), after + optimum - tightened);
            return tightened <= optimum || AreClose(tightened, optimum) ? null : $"{tightened} is above {optimum}";
        });

        Assert.InRange(after, -1e-3, 0.9 * before);
    }

    [Fact]
    public void Cuts_for_any_distributions_hold_at_all_prices() => ForSeeds(40, seed =>
    {
        Random random = new(seed);
        var (builder, triangles) = (new ProgramBuilder(), new Triangles());
        Bilevel.Lp.Polyhedron box = new([0, 0], [1, 1], [], Scale: 1);
        AffineFunction[] differences = [new(0, [0], [1]), new(0, [1], [1]), new(0, [0, 1], [1, -1])];
        Spread[] spreads = Array.ConvertAll(differences, difference => new Spread(
            difference, [.. Enumerable.Range(0, 9).Select(_ => random.Next(-10, 11) / 10.0)], 1e-9, box, builder, size: 1));
        Array.ForEach([0, 1, 2], k => triangles.Add(differences[k], spreads[k]));
        double[] apart = PointAt(_ => random.NextDouble());
        Array.ForEach(spreads, spread => spread.Read(apart));
        AffineFunction[] cuts = [.. triangles.Cuts(least: 1e-6, Limits)];

        var points = from p in Enumerable.Range(0, 21)
                     from q in Enumerable.Range(0, 21)
                     select PointAt(k => differences[k].At([p / 20.0, q / 20.0]));
        return cuts.All(cut => cut.At(apart) > 0 && points.All(point => cut.At(point) <= 0)) ? null : "a cut is wrong";

        double[] PointAt(Func<int, double> valueOf)
        {
            double[] point = new double[builder.Sizes.Length];
            foreach (var (index, spread) in spreads.Index())
            {
                var (value, knots) = (valueOf(index), spread.Knots);
                for (int k = 0; k < spread.Falls.Length; k++)
                {
                    point[spread.Excesses[k]] = Math.Max(0, value - knots[k]);
                    point[spread.Falls[k]] = Math.Clamp((value - knots[k]) / (knots[k + 1] - knots[k]), 0, 1);
                }
            }

            return point;
        }
    });

    [Fact]
    public void At_fixed_prices_it_is_exact_whichever_way_each_follower_breaks_its_ties() => ForSeeds(100, seed =>
    {
        Model model = PricingModels.Knapsacks(seed, hasFixedPrices: true);
        double optimum = OptimumOf(model).Value;
        return Relaxed(model) is double relaxed && !AreClose(relaxed, optimum) ? $"expected {optimum}, got {relaxed}" : null;
    });

    [Fact]
    public void The_bound_holds_with_followers_of_other_kinds_and_nears_the_relaxation() => ForSeeds(60, seed =>
    {
        Model model = PricingModels.Knapsacks(seed);
        if (OptimumOf(model) is not double optimum)
        {
            return null;
        }

        double bound = Bounds(model, advances: 200).Spreads, expected = Relaxed(model) ?? double.MinValue;
        return bound <= optimum && bound >= expected - 1e-2 ? null : $"{bound} is not between {expected} and {optimum}";
    });

    [Theory]
    [InlineData("1e9", "3", "4")]
    [InlineData("20", "1e14", "4")]
    [InlineData("20", "3", "1e18")]
    [InlineData("1e-7", "1e-8", "4")]
    public void The_bound_holds_with_ranges_of_any_size(string cap, string power, string most)
    {
        Model model = ModelFile.Parse($"""
            leader
              var p, q in [0, {cap}]
              p + q <= 12
              maximize p * a + q * b + p * c + q * d - 2 a - b - 3 d
            follower one
              var a, b in [0, {power}]
              var e in [0, 2]
              minimize p * a + q * b + b + 7 e
              1.5 <= a + b + e <= {most}
            follower other
              var c, d in [0, 2]
              minimize p * c + q * d + 2 c
              c + d = 3
            """);

        Assert.InRange(Bounds(model, advances: 30).Spreads, double.MinValue, OptimumOf(model).Value);
    }

    [Fact]
    public void With_many_consumers_it_closes_most_of_the_gap()
    {
        Model model = PricingModels.Tariff(1, 150, 16);
        double best = -Solver.Solve(model, OneThread with { Gap = 0.03 }).Objective.Value;

        var (root, bound) = Bounds(model, advances: 15);

        Assert.InRange(bound, best - (0.3 * (best - root)), best);
    }

    [Theory]
    [InlineData(new[] { 2.0, 2, 2 }, 3, 1, 1)]
    [InlineData(new[] { 2.0, 2, 2 }, 4, 0, 2)]
    [InlineData(new[] { 0.6, 0.9, 1.5 }, 1, 0.1, 0.2)]
    [InlineData(new[] { 1, Math.PI }, 2, 0, 0)]
    [InlineData(new[] { 1e15, 1e15, 1 }, 1.5e15, 0, 0)]
    public void The_marginal_item_is_split_as_the_sizes_common_step_says(double[] sizes, double need, double taken, double left)
    {
        var margins = new Knapsack([.. sizes.Select(size => new KnapsackItem(new(0, [], []), 0, 0, size))], need, 1).Margins();

        Assert.Equal(taken, margins.Taken, 1e-12);
        Assert.Equal(left, margins.Left, 1e-12);
    }

    [Fact]
    public void A_price_that_nothing_bounds_leaves_no_box()
    {
        Bilevel.Lp.Polyhedron capped = new([0, 1], [double.PositiveInfinity, 5], [new(10, [0, 1], [-2, -1])], Scale: 1);

        Assert.Equal(4.5, capped.Boxed().Upper[0], 1e-6);
        Assert.Null((capped with { Lower = [0, double.NegativeInfinity] }).Boxed());
    }

    // These three are values of the minimised objective.
    private static double? OptimumOf(Model model) =>
        Trees.Solve(model) is { Status: Status.Optimal } result ? model.Leader.Sign * result.Objective : null;

    // Null unless all followers are knapsacks.
    private static double? Relaxed(Model model, int rounds = 0)
    {
        PriceModel? prices = PriceModel.Of(model, Relaxation.None, Deadline.Never);
        Knapsack?[] knapsacks = [.. prices?.Followers.Select(Knapsack.Of) ?? [null]];
        if (knapsacks.Contains(null))
        {
            return null;
        }

        var spreads = new SpreadProgram(prices.Domain.Boxed(), prices.Cost, knapsacks, Limits);
        while (true)
        {
            // The rows hold only up to the rounding of their data, which the bound's margin allows for.
            LinearProgram program = spreads.Program.Copy();
            for (int row = program.Columns; row < program.Size; row++)
            {
                (program.Lower[row], program.Upper[row]) = (program.Lower[row] - 1e-12, program.Upper[row] + 1e-12);
            }

            using CheckedLp lp = new(program, Limits);
            Assert.Equal(LpStatus.Optimal, lp.Decide());
            if (rounds-- == 0 || !spreads.Tighten(lp.Values))
            {
                return lp.Proof.Value + spreads.Constant.Value + prices.Constant;
            }
        }
    }

    private static (double Root, double Spreads) Bounds(Model model, int advances)
    {
        PriceModel prices = PriceModel.Of(model, Relaxation.None, Deadline.Never);
        PricedFollower[] members = ReplyTreeTests.Ranked(prices);
        var program = new EnvelopeProgram(prices.Domain, [.. members], prices.Cost, [.. Enumerable.Range(0, prices.Cost.Length)]);
        var basis = new EnvelopeBasis(program);
        basis.Start();
        new EnvelopeSimplex(program, Limits).Solve(basis, double.PositiveInfinity, PieceSource.All);
        var root = new RootShares(basis, Array.ConvertAll(members, member => member.Ranking.LossFrom(0)));
        Array.ForEach(members, member => member.Dispose());
        SpreadBound spreads = SpreadBound.For(prices, root, Limits);
        for (int advance = 0; advance < advances; advance++)
        {
            spreads.Step(rival: root.Bound, goal: 0);
        }

        return (root.Bound + prices.Constant, spreads.Bound + prices.Constant);
    }
}
