using System.Globalization;
using System.Numerics;

namespace Bilevel.Numerics;

/// <summary>The model's decimals as rational numbers, their common measures, and their wording in messages.</summary>
internal static class Exact
{
    private const int ShortText = 24;

    public static Rational Of(Number number)
    {
        if (double.IsInfinity(number.Value))
        {
            return number.Value > 0 ? Rational.PositiveInfinity : Rational.NegativeInfinity;
        }

        if (number.AsShortDecimal() is var (whole, power))
        {
            return new((long)whole, (long)power);
        }

        if (number.Digits?.Split('/') is [string above, string below])
        {
            return new(
                BigInteger.Parse(above, CultureInfo.InvariantCulture), BigInteger.Parse(below, CultureInfo.InvariantCulture));
        }

        var (mantissa, exponent) = number.ToDecimal();
        return mantissa * Rational.Power(10, exponent);
    }

    /// <summary>The least number whose product with each value is whole.</summary>
    public static BigInteger CommonDenominator(IEnumerable<Rational> values) =>
        values.Aggregate(BigInteger.One, (common, value) => CommonMultiple(common, value.Denominator));

    /// <summary>The greatest number of which each value is a whole multiple; 0 for none.</summary>
    public static Rational CommonDivisor(IEnumerable<Rational> values)
    {
        var (above, below) = (BigInteger.Zero, BigInteger.One);
        foreach (Rational value in values)
        {
            above = above.IsOne ? above : BigInteger.GreatestCommonDivisor(above, value.Numerator);
            below = CommonMultiple(below, value.Denominator);
        }

        return new(above, below);
    }

    public static BigInteger CommonMultiple(BigInteger a, BigInteger b) =>
        b.IsOne || a == b ? a : a / BigInteger.GreatestCommonDivisor(a, b) * b;

    /// <summary>The nearest decimal with so many significant digits.</summary>
    public static double Rounded(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0;

    /// <summary>A finite value for a message.</summary>
    public static string Brief(Rational value) =>
        value.ToString() is { Length: <= ShortText } text ? text : FormattableString.Invariant($"about {value.ToDouble():G12}");
}
