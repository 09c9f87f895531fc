using System.Numerics;

namespace Bilevel.Numerics;

/// <summary>The model's decimals as rational numbers, their sums, and their wording in messages.</summary>
internal static class Exact
{
    private const int ShortText = 24;

    public static Rational Of(Number number)
    {
        if (double.IsInfinity(number.Value))
        {
            return number.Value > 0 ? Rational.PositiveInfinity : Rational.NegativeInfinity;
        }

        // Only one decimal of up to 15 digits rounds to a double, so the first that does is the shortest.
        for (double power = 1; number.Digits is null && power <= 1e15 && Math.Abs(number.Value * power) < 1e15; power *= 10)
        {
            double digits = Math.Round(number.Value * power);
            if (digits / power == number.Value)
            {
                return new((long)digits, (long)power);
            }
        }

        var (mantissa, exponent) = number.ToDecimal();
        return mantissa * Rational.Power(10, exponent);
    }

    /// <summary>The least number whose product with each value is whole.</summary>
    public static BigInteger CommonDenominator(IEnumerable<Rational> values) =>
        values.Aggregate(BigInteger.One, (common, value) => CommonMultiple(common, value.Denominator));

    public static BigInteger CommonMultiple(BigInteger a, BigInteger b) => a / BigInteger.GreatestCommonDivisor(a, b) * b;

    /// <summary>A sum of multiples of finite values. It is reduced only once, since reducing takes most of the time.</summary>
    public static Rational Sum(IEnumerable<(BigInteger Factor, Rational Value)> terms)
    {
        var (numerator, denominator) = (BigInteger.Zero, BigInteger.One);
        foreach (var (factor, value) in terms.Where(term => !term.Value.IsZero))
        {
            if (!(denominator % value.Denominator).IsZero)
            {
                BigInteger common = CommonMultiple(denominator, value.Denominator);
                (numerator, denominator) = (numerator * (common / denominator), common);
            }

            numerator += factor * value.Numerator * (denominator / value.Denominator);
        }

        return new(numerator, denominator);
    }

    /// <summary>A finite value for a message.</summary>
    public static string Brief(Rational value) =>
        value.ToString() is { Length: <= ShortText } text ? text : FormattableString.Invariant($"about {value.ToDouble():G12}");
}
