using Fractions;

namespace Bilevel.Tests.Oracle;

/// <summary>A closed interval whose ends may be infinite.</summary>
internal sealed record Interval(Fraction Lower, Fraction Upper)
{
    public static Interval Everything { get; } = new(Fraction.NegativeInfinity, Fraction.PositiveInfinity);

    public static Interval NonNegative { get; } = new(0, Fraction.PositiveInfinity);

    public static Interval NonPositive { get; } = new(Fraction.NegativeInfinity, 0);

    public static Interval Zero { get; } = At(0);

    public bool IsPoint { get; } = Lower == Upper;

    public IEnumerable<Fraction> FiniteEnds => new[] { Lower, Upper }.Where(end => !end.IsInfinity);

    public static Interval At(Fraction value) => new(value, value);

    public static Interval Of(Number lower, Number upper) => new(Affine.Exact(lower), Affine.Exact(upper));

    public Fraction Clamp(Fraction value) => value < Lower ? Lower : value > Upper ? Upper : value;

    /// <summary>The end that lies in a direction, which is 1 or -1.</summary>
    public Fraction End(int direction) => direction > 0 ? Upper : Lower;
}
