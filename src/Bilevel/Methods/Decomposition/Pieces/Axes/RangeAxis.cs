using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// An axis whose column is continuous. A decision keeps whole steps with both their ends, so it shares one value with its
/// negation. Regions are split a little beyond such an end, which leaves the outer one all ruled out and the inner one allowed.
/// </summary>
/// <param name="axis">That of the cube.</param>
/// <param name="choice">That of the column's range.</param>
internal sealed class RangeAxis(int axis, int choice) : SteppedAxis(axis, choice, start: 0, steps: 1 << 20)
{
    // In margins.
    private const double SplitAt = 1.5, AllowedTo = 2;

    public override bool IsCoarse => true;

    protected override double End => Most + 1;

    public override Affine[]? Around(Spot spot) =>
        From(Least, AllowedTo).At(spot) < 0 ? [From(Least, SplitAt), UpTo(Least, -SplitAt)]
        : UpTo(End, AllowedTo).At(spot) < 0 ? [UpTo(End, SplitAt), From(End, -SplitAt)]
        : null;

    public override Literal? Between(double least, double mean, double most)
    {
        var (first, last) = (Math.Floor(least) + 1, Math.Ceiling(most) - 1);
        double cut = Math.Min(Math.Max(Math.Round(mean), first), last);
        return first > last ? null : mean - least > most - mean ? Literal.AtLeast(Choice, cut) : Literal.AtMost(Choice, cut - 1);
    }
}
