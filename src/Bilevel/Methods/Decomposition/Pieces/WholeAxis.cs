using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// An axis of the leader's cube whose column is an integer. Regions are split between two of its whole values, and keep a margin
/// around each. Values are counted in steps from the lower bound.
/// </summary>
/// <param name="axis">That of the cube.</param>
/// <param name="choice">That of the column.</param>
/// <param name="lower">The column's lower bound.</param>
/// <param name="steps">Its range.</param>
internal sealed class WholeAxis(int axis, int choice, double lower, double steps)
{
    /// <summary>Beyond this, the margins would be a noticeable share of a step.</summary>
    public const double MostSteps = 1e5;

    private const double FewSteps = 16;

    // What the decisions allow.
    private double least;
    private double most = MostSteps;

    public int Choice => choice;

    /// <summary>Whether it has so few values that it is best split before any cells are.</summary>
    public bool IsCoarse => steps <= FewSteps;

    /// <summary>The column's nearest value.</summary>
    public double ValueAt(Spot spot) => lower + Math.Round(steps * spot[axis]);

    /// <summary>Takes on decisions in place of the last ones.</summary>
    public void Restrict(IEnumerable<Literal> decisions)
    {
        (least, most) = (0, MostSteps);
        foreach (Literal decision in decisions)
        {
            double limit = decision.Limit - lower;
            (least, most) = decision.IsLowerBound ? (Math.Max(least, limit), most) : (least, Math.Min(most, limit));
        }
    }

    /// <summary>Whether the decisions leave nothing of a shape.</summary>
    public bool RulesOut(Polytope shape) =>
        shape.Vertices.AreBelow(From(least), 0) || shape.Vertices.AreBelow(UpTo(most), 0);

    /// <summary>Two sides that cut off a spot and keep all whole values; null if the spot has a value that is allowed.</summary>
    public Affine[]? Around(Spot spot)
    {
        double value = steps * spot[axis], whole = Math.Round(value);
        bool isWhole = Math.Abs(value - whole) <= 2 * Tolerance.CellMargin * steps;
        double below = whole < least ? least - 1 : whole > most ? most : Math.Floor(value);
        return isWhole && whole >= least && whole <= most ? null : [UpTo(below), From(below + 1)];
    }

    private Affine From(double value) => new(Tolerance.CellMargin - (value / steps), Spot.Along(axis, 1));

    private Affine UpTo(double value) => new(Tolerance.CellMargin + (value / steps), Spot.Along(axis, -1));
}
