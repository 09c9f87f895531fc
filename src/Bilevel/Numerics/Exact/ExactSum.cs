using System.Numerics;

namespace Bilevel.Numerics;

/// <summary>
/// A sum of products of finite values that is reduced only once, at the end. The values of one solution have long denominators
/// that differ by short factors, so their common multiples are quick to find, and lowest terms take most of the time.
/// </summary>
internal struct ExactSum(Rational start)
{
    private BigInteger numerator = start.Numerator;
    private BigInteger denominator = start.Denominator;

    public readonly Rational Value => new(numerator, denominator);

    public void Add(Rational a, Rational b)
    {
        if (a.IsZero || b.IsZero)
        {
            return;
        }

        var (above, below) = (a.Numerator * b.Numerator, a.Denominator * b.Denominator);
        if (numerator.IsZero || below == denominator)
        {
            (numerator, denominator) = (numerator + above, below);
            return;
        }

        BigInteger shared = BigInteger.GreatestCommonDivisor(denominator, below), factor = below / shared;
        (numerator, denominator) = ((numerator * factor) + (above * (denominator / shared)), denominator * factor);
    }

    /// <summary>The x with coefficient * x + this sum = 0.</summary>
    public readonly Rational Root(Rational coefficient) =>
        new(-numerator * coefficient.Denominator, denominator * coefficient.Numerator);
}
