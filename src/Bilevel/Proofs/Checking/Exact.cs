using System.Numerics;
using Bilevel.Modeling;

namespace Bilevel.Proofs.Checking;

/// <summary>The model's decimals as rational numbers, their common denominators, and their wording in messages.</summary>
internal static class Exact
{
    private const int ShortText = 24;

    public static Rational Of(Number number)
    {
        if (double.IsInfinity(number.Value))
        {
            return number.Value > 0 ? Rational.PositiveInfinity : Rational.NegativeInfinity;
        }

        var (mantissa, exponent) = number.ToDecimal();
        return mantissa * Rational.Power(10, exponent);
    }

    /// <summary>The least number whose product with each value is whole.</summary>
    public static BigInteger CommonDenominator(IEnumerable<Rational> values) =>
        values.Aggregate(BigInteger.One, (common, value) => CommonMultiple(common, value.Denominator));

    public static BigInteger CommonMultiple(BigInteger a, BigInteger b) => a / BigInteger.GreatestCommonDivisor(a, b) * b;

    /// <summary>A finite value for a message.</summary>
    public static string Brief(Rational value) =>
        value.ToString() is { Length: <= ShortText } text ? text : FormattableString.Invariant($"about {value.ToDouble():G12}");
}
