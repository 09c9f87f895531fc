using System.Runtime.CompilerServices;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// A part that is solved by one tree over its choices, which is never thrown away.
/// <para>
/// The leaves cover the part whatever the prices are. Each branch remembers its bound and the prices for which that was proved.
/// The <see cref="ActivityRanges"/> carry it over to other prices, so once those settle, only the few leaves near the optimum are
/// solved again. A branch is solved without the master's decisions, so that its bound serves every node of the master, and is
/// split by one of them only if its point breaks it.
/// </para>
/// <para>
/// The tree is walked depth first, which keeps the bases warm. A poor best point would make it grow without need, so each walk
/// only opens what is below a ceiling, and the ceiling rises to the cutoff in a few steps.
/// </para>
/// </summary>
internal sealed class SearchedPart(PartRelaxation relaxation, Limits limits)
    : Part(relaxation.Links, relaxation.Choices, relaxation.PairCount, limits.Meter)
{
    private const int BytesPerBranch = 200;
    private const int Walks = 4;

    // Without a point, the ceiling first rises by this share of the bound, and then by twice as much each time.
    private const double FirstRise = 0.001;

    private readonly Branch root = new(null, default);
    private readonly List<Literal> path = [];
    private ActivityRanges? ranges;
    private double[] prices = [];
    private double tolerance;
    private double ceiling;
    private bool isUnbounded;
    private long looks;

    public override int PriceCount => relaxation.PriceCount;

    protected override long BytesOfPositions => sizeof(double) * Choices.Length;

    private double Cutoff => double.IsInfinity(Best) ? Best : Best - tolerance;

    public override void Dispose()
    {
        relaxation.Dispose();
        base.Dispose();
    }

    protected override double Search(double[] prices, double tolerance)
    {
        ranges ??= new(relaxation.Ranges());
        (this.prices, this.tolerance, WasPaused, isUnbounded, looks) = (prices, tolerance, false, false, 0);
        relaxation.SetPrices(prices);
        double bound = ceiling = double.NegativeInfinity, rise = FirstRise;
        for (int walksLeft = Walks; ; walksLeft--, rise *= 2)
        {
            double before = Best;
            bound = Math.Max(bound, Walk(root, double.NegativeInfinity, dives: double.IsInfinity(Best)));
            if (Math.Max(bound, ceiling) >= Cutoff || WasPaused || isUnbounded)
            {
                limits.Meter.Charge(LookEffort * looks * (8 + prices.Length + Required.Count));
                return bound;
            }

            walksLeft = Best < before || double.IsInfinity(Best) ? Walks : walksLeft;
            ceiling = double.IsInfinity(bound) || walksLeft <= 1 ? double.PositiveInfinity
                : double.IsInfinity(Best) ? bound + (rise * (Math.Abs(bound) + relaxation.CostUnit))
                : bound + ((Cutoff - bound) / walksLeft);
        }
    }

    // Returns a bound on what meets the master's decisions, and leaves one on all of the branch in it. A dive ignores the
    // ceiling. The inherited bound must hold whatever the master decides, since it is remembered.
    private double Walk(Branch branch, double inherited, bool dives)
    {
        looks++;
        double bound = Math.Max(inherited, BoundOf(branch));
        bool isOver = WasPaused || isUnbounded || !RuntimeHelpers.TryEnsureSufficientExecutionStack();
        if (bound >= Cutoff || (bound >= ceiling && !dives) || isOver)
        {
            return bound;
        }

        // One solve may spare those of all leaves below, but not if the branch's last point is still under the cutoff.
        (branch.Bound, branch.Prices) = (bound, prices);
        if (branch.Children is null || branch.Point?.ValueAt(prices) >= Cutoff)
        {
            Solve(branch);
        }

        double own = branch.Bound;
        if (own >= Cutoff || branch.Children is not var (first, second))
        {
            return own;
        }

        bound = Descend(first, own, dives);
        bound = Math.Min(bound, Descend(second, own, dives && bound == double.PositiveInfinity && first.Children is null));
        branch.Bound = Math.Max(own, Math.Min(BoundOf(first), BoundOf(second)));
        return bound;
    }

    private double Descend(Branch child, double inherited, bool dives)
    {
        if (Implies(Required, child.Decision.Negation))
        {
            return double.PositiveInfinity;
        }

        path.Add(child.Decision);
        double bound = Walk(child, inherited, dives);
        path.RemoveAt(path.Count - 1);
        return bound;
    }

    private static bool Implies(List<Literal> decisions, Literal literal)
    {
        foreach (Literal decision in decisions)
        {
            if (decision.Code == literal.Code && decision.Value >= literal.Value)
            {
                return true;
            }
        }

        return false;
    }

    private double BoundOf(Branch branch) =>
        double.IsFinite(branch.Bound) ? branch.Bound + ranges!.LeastChange(branch.Prices, prices) : branch.Bound;

    // Raises the branch's bound. A leaf that stays under the cutoff gives a proposal or is split.
    private void Solve(Branch branch)
    {
        limits.Deadline.ThrowIfPassed();
        if (WasPaused = limits.Meter.IsTurnOver)
        {
            return;
        }

        Iterations++;
        branch.Bound = Math.Max(branch.Bound, relaxation.Solve(path, Cutoff, ref branch.SteadyBound));
        if (branch.Bound >= Cutoff)
        {
            return;
        }

        branch.Point = relaxation.Describe(isRay: false, withPositions: false);
        if (branch.Children is not null)
        {
            return;
        }

        int broken = Required.FindIndex(decision => !relaxation.Meets(decision) && !Implies(path, decision));
        if ((broken >= 0 ? Required[broken] : relaxation.Choose(path)) is Literal chosen)
        {
            (branch.Children, Bytes) = ((new(branch, chosen), new(branch, chosen.Negation)), Bytes + (2 * BytesPerBranch));
            return;
        }

        Add(relaxation.Describe(isRay: false), prices);
        if (isUnbounded = relaxation.IsUnbounded)
        {
            Add(relaxation.Describe(isRay: true), prices);
        }
    }

    private sealed class Branch(Branch? parent, Literal decision)
    {
        /// <summary>A bound on the share of the value that does not depend on the prices.</summary>
        public double SteadyBound = parent?.SteadyBound ?? double.NegativeInfinity;

        public Literal Decision { get; } = decision;

        public double Bound { get; set; } = parent?.Bound ?? double.NegativeInfinity;

        public double[] Prices { get; set; } = parent?.Prices ?? [];

        /// <summary>The last optimum of its relaxation.</summary>
        public Proposal? Point { get; set; }

        public (Branch First, Branch Second)? Children { get; set; }
    }
}
