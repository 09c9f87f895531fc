using System.Numerics;

namespace Bilevel.Numerics;

/// <summary>
/// A sum of exact products of which only the nearest double is wanted. The denominators of separate markets have nothing in
/// common, so an <see cref="ExactSum"/> would grow with each. Here terms are added in steps far below the least double.
/// </summary>
internal struct RoundedSum
{
    private const int FractionBits = 1200;

    private BigInteger steps;

    /// <summary>Both must be finite, unless the first is zero.</summary>
    public void Add(Rational a, Rational b) =>
        steps += a.IsZero ? 0 : ((a.Numerator * b.Numerator) << FractionBits) / (a.Denominator * b.Denominator);

    public readonly double ToDouble() => new Rational(steps, BigInteger.One << FractionBits).ToDouble() + 0.0;
}
