using System.Numerics;

namespace Bilevel.Numerics;

/// <summary>Tells the simple fraction that a computed double stands for.</summary>
internal static class SmallFractions
{
    private const int LargestDenominator = 10_000;

    /// <summary>The first convergent of a continued fraction that is as good as the value, if its denominator is small.</summary>
    public static Rational? Near(double value)
    {
        var (numerator, denominator, lastNumerator, lastDenominator) = (1.0, 0.0, 0.0, 1.0);
        for (double rest = Math.Abs(value); ; rest = 1 / (rest - Math.Floor(rest)))
        {
            (numerator, lastNumerator) = ((Math.Floor(rest) * numerator) + lastNumerator, numerator);
            (denominator, lastDenominator) = ((Math.Floor(rest) * denominator) + lastDenominator, denominator);
            if (!(denominator <= LargestDenominator))
            {
                return null;
            }

            if (Math.Abs((numerator / denominator) - Math.Abs(value)) <= Tolerance.Tie * Math.Abs(value))
            {
                return new Rational(Math.Sign(value) * new BigInteger(numerator), new BigInteger(denominator));
            }
        }
    }
}
