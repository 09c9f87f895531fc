using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// An axis whose column is an integer. Regions are split between two of its whole values, and keep a margin around each.
/// </summary>
/// <param name="axis">That of the cube.</param>
/// <param name="choice">That of the column.</param>
/// <param name="lower">The column's lower bound.</param>
/// <param name="steps">Its range.</param>
internal sealed class WholeAxis(int axis, int choice, double lower, double steps) : SteppedAxis(axis, choice, lower, steps)
{
    /// <summary>Beyond this, the margins would be a noticeable share of a step.</summary>
    public const double MostSteps = 1e5;

    private const double FewSteps = 16;

    public override bool IsCoarse => Steps <= FewSteps;

    protected override double End => Most;

    public override Affine[]? Around(Spot spot)
    {
        double value = Steps * spot[Axis], whole = Math.Round(value);
        double below = whole < Least ? Least - 1 : whole > Most ? Most : Math.Floor(value);
        return IsOnStep(spot) && whole >= Least && whole <= Most ? null : [UpTo(below), From(below + 1)];
    }

    public override Literal? Between(double least, double mean, double most) =>
        least < most ? Literal.AtMost(Choice, Math.Clamp(Math.Floor(mean), least, most - 1)) : null;
}
