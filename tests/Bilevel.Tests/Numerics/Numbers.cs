using System.Numerics;
using Fractions;

namespace Bilevel.Tests.Numerics;

internal static class Numbers
{
    public static Number Parse(string text) =>
        Number.TryParse(text, out Number number) ? number : throw new FormatException(text);

    public static Fraction Exact(BigInteger mantissa, int exponent) => mantissa * Fraction.Pow(10, exponent);

    public static Fraction Exact(Number number) => Exact(number.ToDecimal().Mantissa, number.ToDecimal().Exponent);
}
