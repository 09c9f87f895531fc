namespace Bilevel.Methods;

/// <summary>How the solve of a <see cref="PricedRelaxation"/> has ended.</summary>
internal enum Ending
{
    /// <summary>There is a mixture to branch on or to take a point from.</summary>
    Solved,

    /// <summary>The bound has reached the cutoff. It is infinite if there is no point.</summary>
    CutOff,

    /// <summary>The turn is over. The next solve of the same node goes on from there.</summary>
    Paused,

    /// <summary>The bound holds, but no prices raise it further.</summary>
    InDoubt,
}

/// <summary>
/// The program with each part replaced by its convex hull, solved by column generation: the <see cref="PriceMaster"/> gives
/// prices, and the <see cref="Lagrangian"/> at those gives a bound and new proposals, until the master's value and the bound
/// meet.
/// </summary>
internal sealed class PricedRelaxation(Lagrangian lagrangian, Limits limits)
{
    // A node that is far below the cutoff will be branched on anyway, so its bound may be off by this share of the way.
    private const double Laxity = 0.2;

    // The way counts as at most this share of the value, since the cutoff may be missing or come from a poor point.
    private const double LongestWay = 0.005;

    // The parts are solved to this share of what is left between the master's value and the bound.
    private const double PricingShare = 0.2;

    // A box that holds the prices back grows after a better bound, grows fast if the parts have nothing new, and else shrinks.
    private const double Growth = 1.3;
    private const double IdleGrowth = 3;
    private const double Shrinkage = 0.8;
    private const double ChildsRadius = 0.1;
    private const double LargestRadius = 1e9;

    private readonly PriceMaster master = new(lagrangian, limits);

    // The state of a solve, which outlasts a pause: the next prices, the tolerance for them, and the bound at the box's centre.
    private PricedNode? paused;
    private double[]? prices;
    private double allowed;
    private double atCentre;

    /// <summary>The master's last optimum.</summary>
    public Mixture Mixture { get; private set; } = null!;

    /// <summary>How far a bound may stay below the master's value.</summary>
    public static double AllowedGap(double value, double cutoff, double tolerance) =>
        Math.Max(tolerance, Laxity * Math.Min(cutoff - value, LongestWay * Math.Abs(value)));

    /// <summary>Raises a node's bound.</summary>
    /// <param name="node">What to solve.</param>
    /// <param name="cutoff">The bound at which the solve may stop.</param>
    /// <param name="tolerance">An error in the bound that does not matter.</param>
    /// <param name="onRound">Called before each round.</param>
    public Ending Solve(PricedNode node, double cutoff, double tolerance, Action? onRound)
    {
        node.Box ??= new(new double[lagrangian.Own.Rows], Radius: 1);
        if (node != paused)
        {
            lagrangian.Restrict(node.Decisions());
            (prices, allowed, atCentre) =
                (HasPoints() ? null : node.Box.Centre, double.PositiveInfinity, double.NegativeInfinity);
        }

        for (paused = null; ; prices = Mixture.Prices)
        {
            limits.Deadline.ThrowIfPassed();
            onRound?.Invoke();
            bool hasNews = true;
            if (prices is not null && (limits.Meter.IsTurnOver || !Price(node, prices, out hasNews)) && node.Bound < cutoff)
            {
                paused = node;
                return Ending.Paused;
            }

            if (node.Bound >= cutoff || !HasPoints() || !SolveMaster(node))
            {
                return node.Bound >= cutoff ? Ending.CutOff : Ending.InDoubt;
            }

            double value = Mixture.Value, gap = value - node.Bound;
            double resolution = Tolerance.Objective * (Math.Abs(value) + lagrangian.CostUnit) / 10;
            bool isExhausted = gap <= resolution || (!hasNews && allowed <= resolution);
            if (Mixture.MeetsRows && (isExhausted || (value < cutoff && gap <= AllowedGap(value, cutoff, tolerance))))
            {
                node.Box = new(Mixture.Prices, Math.Min(node.Box.Radius, ChildsRadius));
                return Ending.Solved;
            }

            allowed = Math.Min(
                hasNews ? double.PositiveInfinity : allowed / 10, PricingShare * Math.Abs(double.IsFinite(gap) ? gap : value));
        }
    }

    private bool HasPoints() => Array.TrueForAll(lagrangian.Parts, part => part.Proposals.Exists(proposal => !proposal.IsRay));

    private int ProposalCount() => lagrangian.Parts.Sum(part => part.Proposals.Count);

    // False if it was paused.
    private bool Price(PricedNode node, double[] at, out bool hasNews)
    {
        int before = ProposalCount();
        double bound = lagrangian.At(at, allowed);
        (node.Bound, hasNews) = (Math.Max(node.Bound, bound), ProposalCount() > before);
        if (Array.Exists(lagrangian.Parts, part => part.WasPaused))
        {
            return false;
        }

        if (at != node.Box!.Centre)
        {
            double factor = Mixture.MeetsRows ? 1 : !hasNews ? IdleGrowth : bound > atCentre ? Growth : Shrinkage;
            node.Box = new(bound > atCentre ? at : node.Box.Centre, factor * node.Box.Radius);
        }

        atCentre = Math.Max(atCentre, bound);
        return true;
    }

    // False if even the largest box has no prices that give a bound, or none that meet the rows.
    private bool SolveMaster(PricedNode node)
    {
        for (; node.Box!.Radius < LargestRadius; node.Box = node.Box with { Radius = IdleGrowth * node.Box.Radius })
        {
            if (master.Solve(node.Box) is Mixture mixture)
            {
                Mixture = mixture;
                return true;
            }
        }

        return false;
    }
}
