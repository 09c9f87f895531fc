using Bilevel.Proofs.Checking;

namespace Bilevel.Proofs;

/// <summary>The best exactly feasible point, and what the cuts therefore have to reach. Objectives are minimised.</summary>
internal sealed class ExactIncumbent(Conditions conditions, Rational gap)
{
    /// <summary>By quantity.</summary>
    public Rational[]? Point { get; private set; }

    /// <summary>A second point, once the model is shown to be unbounded along the line from the first through it.</summary>
    public Rational[]? Ray { get; private set; }

    /// <summary>The most that is asked of a search that was stopped.</summary>
    public Rational Ceiling { get; set; } = Rational.PositiveInfinity;

    public Rational Value => Point?[conditions.Objective] ?? Rational.PositiveInfinity;

    /// <summary>The least bound at which the point counts as optimal.</summary>
    public Rational WithinGap => Point is null ? Value : Value - (gap * Value.Abs());

    /// <summary>What a cut reaches if its linear program allows.</summary>
    public Rational Wanted => Rational.Min(Value, Ceiling);

    /// <summary>What a cut must reach to need no further branching.</summary>
    public Rational Enough => Rational.Min(WithinGap, Ceiling);

    /// <summary>Keeps the values if they are a feasible point and a better one.</summary>
    public void Offer(Rational[] values)
    {
        if (values[conditions.Objective] < Value && PointRules.Fault(conditions, values) is null)
        {
            Point = values;
        }
    }

    /// <summary>Keeps a direction if it leads on for ever, from the start or else from the best point.</summary>
    public void OfferRay(Rational[] start, Rational[] direction)
    {
        // Whole steps keep the integer variables whole.
        Rational length = Exact.CommonDenominator(direction);
        foreach (Rational[] first in new[] { start, Point }.OfType<Rational[]>())
        {
            Rational[] next = [.. first.Zip(direction, (value, rate) => value + (length * rate))];
            if ((PointRules.Fault(conditions, first) ?? PointRules.RayFault(conditions, first, next)) is null)
            {
                (Point, Ray) = (first, next);
                return;
            }
        }
    }
}
