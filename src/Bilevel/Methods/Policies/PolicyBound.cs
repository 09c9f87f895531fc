using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// A bound for a model whose periods are tied by ramp limits. A <see cref="HybridGradient"/> approaches the duals of the
/// <see cref="PolicyProgram"/>. Now and then they are made into a cut, and the <see cref="JointRelaxation"/> proves the bound
/// that this gives. It drops out once that bound has settled.
/// </summary>
internal sealed class PolicyBound : IContender
{
    private const long SetUpEffortPerEntry = 1000;

    // A cut waits for so many steps, or for this share of all so far.
    private const int ShortestRound = 2000;
    private const double RoundShare = 0.12;

    // It has settled once a doubling of the steps has closed less than this share of the gap.
    private const double Settled = 0.02;

    // The first cuts may gain nothing. For so many steps, the gradient method's own objective tells what is in sight.
    private const int Patience = 30_000;

    private readonly Problem problem;
    private readonly Timeline timeline;
    private readonly PeriodState state;
    private readonly Limits limits;
    private Stage? stage;
    private double nextCut = ShortestRound;
    private (long Steps, double Bound) lastReview = (ShortestRound, double.NegativeInfinity);

    private PolicyBound(Problem problem, Timeline timeline, PeriodState state, Limits limits) =>
        (this.problem, this.timeline, this.state, this.limits) = (problem, timeline, state, limits);

    public double Bound { get; private set; } = double.NegativeInfinity;

    public long Iterations { get; private set; }

    /// <summary>Its first cuts may leave it behind the trees.</summary>
    public double LeastShare => 1;

    /// <summary>The trees' root comes first, since it brings a point and the basis that this starts from.</summary>
    public bool IsReady => double.IsFinite(problem.Bound);

    private JointRelaxation Whole => field ??= new(problem.Program, limits);

    /// <summary>Null without a <see cref="Timeline"/> whose state is bounded, or without enough memory.</summary>
    public static PolicyBound? For(Problem problem, Limits limits) =>
        Timeline.Of(problem.Kkt, limits.Deadline) is Timeline timeline && PolicyProgram.BytesFor(timeline) <= limits.Bytes
        && PeriodState.Of(timeline, limits.Deadline) is PeriodState state
            ? new(problem, timeline, state, limits)
            : null;

    public Status TakeTurn(Action? onStep)
    {
        while (!limits.Meter.IsTurnOver && Bound < problem.Incumbent.Cutoff)
        {
            if (!Step())
            {
                Dispose();
                return Status.Unproven;
            }

            onStep?.Invoke();
        }

        return Status.Limit;
    }

    public void Dispose() => stage = null;

    // False if there is nothing more to gain.
    private bool Step()
    {
        if (double.IsNegativeInfinity(Bound))
        {
            return Prove(cut: null);
        }

        var (policies, gradient, point, duals) = stage ??= Begin();
        gradient.Advance(point, duals);
        if (gradient.StepsTaken < nextCut)
        {
            return true;
        }

        nextCut += Math.Max(ShortestRound, RoundShare * nextCut);
        if (policies.CutFrom(duals) is AffineFunction cut)
        {
            Prove(cut);
        }

        return gradient.StepsTaken < lastReview.Steps
            || !HasSettled(gradient.StepsTaken, Kernel.Dot(policies.Program.Cost, point));
    }

    private Stage Begin()
    {
        var policies = new PolicyProgram(new(timeline, state, Whole), limits.Deadline);
        LinearProgram program = policies.Program;
        limits.Meter.Charge(SetUpEffortPerEntry * program.Matrix.Values.Length);
        var gradient = new HybridGradient(program, policies.Sizes, limits);
        gradient.StartAt(policies.Starts, Whole.Duals);
        return new(policies, gradient, Kernel.NewVector(program.Size), new double[program.Rows]);
    }

    private bool Prove(AffineFunction? cut)
    {
        Iterations++;
        double? proved = Whole.Solve(cut);
        Bound = Math.Max(Bound, proved ?? Bound);
        return proved is not null;
    }

    // Without a point, the gap is taken to be as large as the bound.
    private bool HasSettled(long steps, double estimate)
    {
        double gap = double.IsFinite(problem.Incumbent.Value) ? problem.Incumbent.Value - Bound : Math.Abs(Bound);
        (double gain, lastReview) = (Bound - lastReview.Bound, (2 * steps, Bound));
        double inSight = steps < Patience ? Math.Abs(estimate + problem.Program.Offset - Bound) : 0;
        return Math.Max(gain, inSight) <= (Settled * gap) + Tolerance.Negligible;
    }

    // What runs once the relaxation is solved, with room for the gradient method's results.
    private sealed record Stage(PolicyProgram Policies, HybridGradient Gradient, double[] Point, double[] Duals);
}
