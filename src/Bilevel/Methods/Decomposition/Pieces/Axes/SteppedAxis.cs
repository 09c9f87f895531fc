using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>An axis of the leader's cube on which decisions are taken. They count steps from its start.</summary>
/// <param name="axis">That of the cube.</param>
/// <param name="choice">That of its decisions.</param>
/// <param name="start">What a literal says at the start.</param>
/// <param name="steps">From the start to the end.</param>
internal abstract class SteppedAxis(int axis, int choice, double start, double steps)
{
    public int Axis => axis;

    public int Choice => choice;

    /// <summary>Whether it is best split before any cells are.</summary>
    public abstract bool IsCoarse { get; }

    protected double Steps => steps;

    /// <summary>The first step that the decisions allow.</summary>
    protected double Least { get; private set; }

    /// <summary>The last step that the decisions allow.</summary>
    protected double Most { get; private set; } = double.MaxValue;

    /// <summary>Where that step ends.</summary>
    protected abstract double End { get; }

    /// <summary>Takes on decisions in place of the last ones.</summary>
    public void Restrict(IEnumerable<Literal> decisions)
    {
        (Least, Most) = (0, steps);
        foreach (Literal decision in decisions)
        {
            double limit = decision.Limit - start;
            (Least, Most) = decision.IsLowerBound ? (Math.Max(Least, limit), Most) : (Least, Math.Min(Most, limit));
        }
    }

    /// <summary>What a literal is compared with. It is whole at a spot that only a margin keeps from a step.</summary>
    public double ValueAt(Spot spot) => start + (IsOnStep(spot) ? Math.Round(steps * spot[axis]) : steps * spot[axis]);

    /// <summary>Whether the decisions leave nothing of a shape.</summary>
    public bool RulesOut(Polytope shape) => shape.Vertices.AreBelow(From(Least), 0) || shape.Vertices.AreBelow(UpTo(End), 0);

    /// <summary>Two sides that cut off a spot and keep all values; null if the spot has a value that is allowed.</summary>
    public abstract Affine[]? Around(Spot spot);

    /// <summary>A decision near a mean of some values that rules out one, as its negation does; null if there is none.</summary>
    public abstract Literal? Between(double least, double mean, double most);

    protected bool IsOnStep(Spot spot) =>
        Math.Abs((steps * spot[axis]) - Math.Round(steps * spot[axis])) <= 2 * Tolerance.CellMargin * steps;

    /// <summary>A normalised function that is not negative from so many margins before a step on.</summary>
    protected Affine From(double step, double margins = 1) =>
        new((margins * Tolerance.CellMargin) - (step / steps), Spot.Along(axis, 1));

    /// <summary>A normalised function that is not negative up to so many margins after a step.</summary>
    protected Affine UpTo(double step, double margins = 1) => -1 * From(step, -margins);
}
