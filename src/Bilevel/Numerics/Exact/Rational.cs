using System.Globalization;
using System.Numerics;

namespace Bilevel.Numerics;

/// <summary>
/// A fraction in lowest terms, or an infinite bound, which is 1 or -1 over 0. With it the checker trusts no arithmetic but
/// that of whole numbers. What has no value, such as infinity less infinity, throws.
/// </summary>
internal readonly record struct Rational : IComparable<Rational>
{
    // Zero is held as 0 over 0, so that it is the default.
    private readonly BigInteger denominator;

    public Rational(BigInteger numerator, BigInteger denominator)
    {
        if (!denominator.IsOne && IsShort(numerator) && IsShort(denominator))
        {
            var (above, below) = ((long)numerator, (long)denominator);
            long common = (below < 0 ? -1 : 1) * CommonDivisor(Math.Abs(above), Math.Abs(below));
            (numerator, denominator) = (above / common, below / common);
        }
        else if (!denominator.IsOne)
        {
            BigInteger common = BigInteger.GreatestCommonDivisor(numerator, denominator);
            common = denominator.Sign < 0 ? -common : common;
            (numerator, denominator) = (numerator / common, denominator / common);
        }

        (Numerator, this.denominator) = (numerator, numerator.IsZero ? 0 : denominator);
    }

    // For a fraction that is in lowest terms already.
    private Rational((BigInteger Numerator, BigInteger Denominator) lowest) => (Numerator, denominator) = lowest;

    public static Rational PositiveInfinity { get; } = new(1, 0);

    public static Rational NegativeInfinity { get; } = new(-1, 0);

    public BigInteger Numerator { get; }

    public BigInteger Denominator => IsZero ? 1 : denominator;

    public int Sign => Numerator.Sign;

    public bool IsZero => Numerator.IsZero;

    public bool IsWhole => Denominator.IsOne;

    public bool IsInfinity => denominator.IsZero && !IsZero;

    // A product with 1 or -1 is common, and needs no reducing.
    private bool IsUnit => denominator.IsOne && BigInteger.Abs(Numerator).IsOne;

    public static implicit operator Rational(BigInteger value) => new(value, 1);

    public static implicit operator Rational(int value) => new(value, 1);

    public static Rational operator -(Rational a) => new((-a.Numerator, a.denominator));

    public static Rational operator +(Rational a, Rational b) =>
        a.IsZero ? b
        : b.IsZero ? a
        : a.Denominator == b.Denominator ? new(a.Numerator + b.Numerator, a.Denominator)
        : new((a.Numerator * b.Denominator) + (b.Numerator * a.Denominator), a.Denominator * b.Denominator);

    public static Rational operator -(Rational a, Rational b) => a + -b;

    public static Rational operator *(Rational a, Rational b) =>
        a.IsUnit ? a.Sign > 0 ? b : -b
        : b.IsUnit ? b.Sign > 0 ? a : -a
        : new(a.Numerator * b.Numerator, a.Denominator * b.Denominator);

    public static Rational operator /(Rational a, Rational b) => new(a.Numerator * b.Denominator, a.Denominator * b.Numerator);

    public static bool operator <(Rational a, Rational b) => a.CompareTo(b) < 0;

    public static bool operator >(Rational a, Rational b) => a.CompareTo(b) > 0;

    public static bool operator <=(Rational a, Rational b) => a.CompareTo(b) <= 0;

    public static bool operator >=(Rational a, Rational b) => a.CompareTo(b) >= 0;

    public static Rational Min(Rational a, Rational b) => a < b ? a : b;

    public static Rational Max(Rational a, Rational b) => a > b ? a : b;

    public static Rational Floor(Rational a) =>
        a.IsInfinity || a.IsWhole ? a : (a.Numerator / a.Denominator) - (a.Sign < 0 ? 1 : 0);

    public static Rational Power(int radix, int exponent) =>
        exponent < 0 ? new Rational(1, BigInteger.Pow(radix, -exponent)) : BigInteger.Pow(radix, exponent);

    /// <summary>The exact binary value of a finite double.</summary>
    public static Rational FromDouble(double value)
    {
        int exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        return new BigInteger(Math.ScaleB(value, -exponent)) * Power(2, exponent);
    }

    public Rational Abs() => Sign < 0 ? -this : this;

    public int CompareTo(Rational other) => Sign != other.Sign ? Sign.CompareTo(other.Sign)
        : denominator == other.denominator ? Numerator.CompareTo(other.Numerator)
        : (Numerator * other.Denominator).CompareTo(other.Numerator * Denominator);

    /// <summary>The nearest double. No rule rests on it.</summary>
    public double ToDouble()
    {
        if (IsZero || IsInfinity)
        {
            return IsZero ? 0 : Sign * double.PositiveInfinity;
        }

        // Up to 53 bits both are doubles, and their quotient is rounded correctly.
        if (Numerator.GetBitLength() <= 53 && denominator.GetBitLength() <= 53)
        {
            return (double)(long)Numerator / (long)denominator;
        }

        // A quotient of about 60 bits, with the last one set if there is a remainder, rounds as the fraction does.
        BigInteger magnitude = BigInteger.Abs(Numerator);
        int shift = (int)(60 + denominator.GetBitLength() - magnitude.GetBitLength());
        var (quotient, remainder) = BigInteger.DivRem(magnitude << Math.Max(shift, 0), denominator << Math.Max(-shift, 0));
        return Sign * Math.ScaleB((long)quotient | (remainder.IsZero ? 0L : 1L), -shift);
    }

    /// <summary>As a certificate spells it: <c>39/7</c> or <c>-26</c>.</summary>
    public override string ToString() => IsWhole ? Digits(Numerator) : $"{Digits(Numerator)}/{Digits(Denominator)}";

    private static string Digits(BigInteger whole) =>
        IsShort(whole) ? ((long)whole).ToString(CultureInfo.InvariantCulture) : whole.ToString(CultureInfo.InvariantCulture);

    // Most numbers of a model are, and machine words are several times faster.
    private static bool IsShort(BigInteger whole) => whole.GetBitLength() < 63;

    // Stein's method, which needs no division.
    private static long CommonDivisor(long a, long b)
    {
        if (a == 0 || b == 0)
        {
            return a | b;
        }

        int twos = BitOperations.TrailingZeroCount(a | b);
        for (a >>= BitOperations.TrailingZeroCount(a); b != 0;)
        {
            b >>= BitOperations.TrailingZeroCount(b);
            (a, b) = (Math.Min(a, b), Math.Abs(a - b));
        }

        return a << twos;
    }
}
