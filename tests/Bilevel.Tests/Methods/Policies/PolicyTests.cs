using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

/// <summary>The cuts for hours that ramp limits tie together, and the bound that they give.</summary>
public class PolicyTests
{
    private const string TwoHours = """
        leader
          var x in [0, 4]
          maximize a1 + a2 - x
        follower
          var a1, b1, a2, b2 in [0, 5]
          minimize a1 + 2 b1 + a2 + 2 b2
          a1 + b1 + x = 6

        """;

    private static readonly Limits Limits = new(Deadline.Never, 1 << 26);

    [Fact]
    public void The_program_and_all_its_cuts_hold_at_the_optimum() => HoldsAtTheOptimum(200, seed => RampModels.Of(seed));

    [Fact]
    public void They_hold_for_a_follower_that_maximises_and_in_other_units() =>
        HoldsAtTheOptimum(60, seed => Disguises.NegateFollowers(Disguises.Scale(RampModels.Of(seed), seed, exponent: seed % 2)));

    [Fact]
    public void The_cut_from_the_programs_duals_proves_its_optimum()
    {
        int raised = 0;
        ForSeeds(100, seed =>
        {
            if (Bounds(RampModels.Of(seed)) is not (double root, double best, double proved))
            {
                return null;
            }

            raised += AreClose(root, proved) ? 0 : 1;
            return Math.Abs(best - proved) <= 1e-3 * (1 + Math.Abs(best)) ? null : $"expected {best}, got {proved}";
        });

        Assert.InRange(raised, 20, int.MaxValue);
    }

    [Fact]
    public void The_gradient_method_comes_near_the_best_cut()
    {
        double left = 0, gap = 0;
        ForSeeds(20, seed =>
        {
            Model model = RampModels.Of(seed);
            if (Bounds(model) is not var (root, best, _))
            {
                return null;
            }

            double bound = -Contenders.Solve(model, PolicyBound.For).Bound.Value;
            (left, gap) = (left + best - bound, gap + best - root);
            return bound <= best || AreClose(bound, best) ? null : $"{bound} is above {best}";
        });

        Assert.InRange(gap, 1, double.MaxValue);
        Assert.InRange(left, double.MinValue, 0.05 * gap);
    }

    [Fact]
    public void Repeated_trials_mostly_find_the_optimum_and_then_drop_out()
    {
        int met = 0;
        ForSeeds(20, seed =>
        {
            Model model = RampModels.Of(seed);
            Result result = Contenders.Solve(model, (problem, limits) => new RepeatedTrials(problem, limits));
            double? optimum = Solver.Solve(model, OneThread).Objective;
            met += result.Objective is double found && AreClose(found, optimum.Value) ? 1 : 0;
            return result is { Status: Status.Unproven, Bound: null } ? null : $"{result.Status} with the bound {result.Bound}";
        });

        Assert.InRange(met, 10, int.MaxValue);
    }

    // A difference of two columns is enough to make periods of one column each.
    [Fact]
    public void The_bound_holds_for_models_that_only_look_like_markets()
    {
        int compared = 0;
        ForSeeds(3000, seed =>
        {
            Model model = (seed % 3) switch
            {
                0 => RandomModels.Small(seed),
                1 => RandomModels.WithDuals(seed),
                _ => HarshModels.Of(seed),
            };
            if (Contenders.Solve(model, PolicyBound.For)?.Bound is not double bound)
            {
                return null;
            }

            compared++;
            double optimum = Enumeration.Solve(model).Objective?.ToDouble() ?? (model.Leader.Sign * double.MaxValue);
            return model.Leader.Sign * (bound - optimum) <= 0 || AreClose(bound, optimum) ? null : $"{bound} passes {optimum}";
        });

        Assert.InRange(compared, 5, int.MaxValue);
    }

    [Theory]
    [InlineData("a2 + b2 + x = 8\n-1 <= a2 - a1 <= 1", true)]
    [InlineData("a2 + b2 + x = 8\nvar r in [-1, 1]\na2 - a1 = r", true)]
    [InlineData("a2 + b2 + x = 8\na2 - a1 <= 1\nvar a0 in [3, 3]\nvar r in [-1, 1]\na1 - a0 = r", true)]
    [InlineData("a2 + b2 + x = 8", false)]
    [InlineData("a2 + 2 b2 + x = 8\na2 - a1 <= 1", false)]
    [InlineData("a2 + b2 + x = 8\na2 - b1 <= 1", false)]
    [InlineData("a2 + b2 + x = 8\na2 - a1 <= 1\na1 + a2 <= 9", false)]
    [InlineData("a2 + b2 + x = 8\na2 = a1", false)]
    public void Periods_must_be_alike_and_tied_by_ramps_alone(string rows, bool hasTimeline)
    {
        var problem = Problem.Presolved(ModelFile.Parse(TwoHours + rows), Relaxation.None, gap: 0, Limits);

        Assert.Equal(hasTimeline ? 2 : null, Timeline.Of(problem.Kkt, Deadline.Never)?.Length);
    }

    [Theory]
    [InlineData("a3 - a2 <= 2", 0.4)]
    [InlineData("", 1)]
    public void A_ramp_limits_all_changes_only_if_it_holds_between_all_periods(string row, double largestRise)
    {
        string rest = $"a2 + b2 + x = 8\nvar a3, b3 in [0, 5]\na3 + b3 + x = 7\na2 - a1 <= 1\nb3 - b2 <= 1\n{row}";
        var problem = Problem.Presolved(ModelFile.Parse(TwoHours + rest), Relaxation.None, gap: 0, Limits);
        Timeline timeline = Timeline.Of(problem.Kkt, Deadline.Never);

        MeritOrder first = MeritOrder.Of(timeline, PeriodState.Of(timeline, Deadline.Never))[0];

        Assert.Equal(largestRise, first.Corners(ofChange: true).Max(corner => corner[0].Value));
    }

    [Fact]
    public void Outages_and_first_outputs_leave_the_periods_alike() => ForSeeds(60, seed =>
    {
        var problem = Problem.Presolved(RampModels.Of(seed), Relaxation.None, gap: 0, Limits);
        return Timeline.Of(problem.Kkt, Deadline.Never) is null ? "no timeline" : null;
    });

    [Fact]
    public void A_direction_keeps_a_balance_however_small_its_entries_have_become()
    {
        var problem = Problem.Presolved(
            ModelFile.Parse("""
                leader
                  maximize a1 + a2
                follower
                  var a1, b1, a2, b2 in [0, 5]
                  var t1, t2
                  minimize a1 + 2 b1 + a2 + 2 b2
                  a1 + 1e12 t1 = 0
                  b1 - 1e12 t1 = 6
                  a2 + 1e12 t2 = 0
                  b2 - 1e12 t2 = 8
                  a2 - a1 <= 1
                """),
            Relaxation.None, gap: 0, Limits);
        Timeline timeline = Timeline.Of(problem.Kkt, Deadline.Never);
        double[] direction = Kernel.NewVector(timeline.ChosenCount);
        (direction[0], direction[1]) = (1, -2);

        Assert.True(Directions.TryRepair(direction, timeline, new(timeline, Deadline.Never)));
        Assert.Equal(-direction[1], direction[0], 1e-12);
        Assert.InRange(direction[0], 1, 2);
    }

    private static void HoldsAtTheOptimum(int seeds, Func<int, Model> family)
    {
        int compared = 0;
        ForSeeds(seeds, seed =>
        {
            if (Prepare(family(seed)) is not var (problem, whole, policies)
                || new TreeSearch(problem.Program, problem.Incumbent, Limits, TreeSettings.DepthFirst).Run() != Status.Optimal)
            {
                return null;
            }

            compared++;
            double[] point = ColumnsAtBest(problem, whole);
            LinearProgram program = policies.Program.Copy();
            foreach (var (column, value) in point.Index())
            {
                (program.Lower[column], program.Upper[column]) = (value - 1e-8, value + 1e-8);
            }

            // A cut from many duals is far from tight, so these have few.
            Random random = new(seed);
            var cuts = Enumerable.Range(0, 20).Select(_ => policies.CutFrom(
                [.. Enumerable.Range(0, program.Rows).Select(_ => random.Next(10) == 0 ? random.NextDouble() - 0.5 : 0)]));
            using CheckedLp lp = new(program, Limits);
            return lp.Decide() != LpStatus.Optimal ? "the program has lost the optimum"
                : cuts.Any(cut => cut?.At(point) < -1e-7) ? "a cut is wrong"
                : null;
        });

        Assert.InRange(compared, seeds / 3, int.MaxValue);
    }

    // The point has the rows' multipliers, and stationarity gives those of the bounds.
    private static double[] ColumnsAtBest(Problem problem, JointRelaxation whole)
    {
        double[] values = problem.Kkt.FromPoint(problem.Judge.Best), point = new double[whole.Values.Length];
        foreach (Side side in problem.Kkt.Pairs.Select(pair => pair.Dual))
        {
            if (problem.Kkt.Quantities[side.Quantity].Terms is [.., var last])
            {
                double excess = problem.Kkt.DistanceOf(side).At(values);
                bool isBoxed = problem.Kkt.Quantities[last.Column].Role == Role.BoundMultiplier;
                values[last.Column] += isBoxed ? Math.Max(0, -excess) : 0;
                values[side.Quantity] = isBoxed ? Math.Max(0, excess) : excess;
            }
        }

        foreach (var (quantity, value) in values.Index().Where(own => own.Item != 0))
        {
            var (column, factor) = whole.TermOf(quantity);
            point[column] = value / factor;
        }

        return point;
    }

    // Of the minimised objective: the relaxation's, the program's, and the relaxation's with the cut from the program's duals,
    // unless that is in doubt.
    private static (double Root, double Best, double? Proved)? Bounds(Model model)
    {
        if (Prepare(model) is not var (problem, whole, policies))
        {
            return null;
        }

        using CheckedLp lp = new(policies.Program.Copy(), Limits);
        Assert.Equal(LpStatus.Optimal, lp.Decide());
        Func<double, double> unscale = problem.Program.Unscale;
        return (unscale(whole.Solve(cut: null).Value), unscale(lp.Proof.Value + problem.Program.Offset),
            whole.Solve(policies.CutFrom(lp.Proof.Multipliers)) is double proved ? unscale(proved) : null);
    }

    private static (Problem, JointRelaxation, PolicyProgram)? Prepare(Model model)
    {
        var problem = Problem.Presolved(model, Relaxation.None, gap: 0, Limits);
        var whole = new JointRelaxation(problem.Program, Limits);
        return Timeline.Of(problem.Kkt, Deadline.Never) is Timeline timeline && whole.Solve(cut: null) is not null
            ? (problem, whole, new(new(timeline, PeriodState.Of(timeline, Deadline.Never), whole), Deadline.Never))
            : null;
    }
}
