using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bilevel.Numerics;

/// <summary>
/// A rational number of the model, kept exactly beside its nearest double. A double stands for the shortest decimal that
/// rounds to it, so 0.1 is one tenth; longer decimals keep their digits. Sums and products are exact, which makes
/// 0.1x + 0.2x - 0.3x vanish and lets a certificate speak of the numbers that were written. So are quotients.
/// </summary>
/// <param name="Value">The nearest double; infinite for an absent bound.</param>
/// <param name="Digits">
/// Where <paramref name="Value"/> does not spell it: the exact decimal, or if there is none a fraction such as <c>-10/9</c>.
/// </param>
internal readonly record struct Number(double Value, string? Digits = null)
{
    // Every decimal of this many digits survives a round trip through a double.
    private const int SafeDigits = 15;
    private const double SafeInteger = 1e15;

    // A sum of fractions grows with each term, and so does the time that the next takes.
    private const int MostBits = 20_000;

    public bool IsFraction => Digits?.Contains('/') == true;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static implicit operator Number(double value) => new(value + 0.0);

    public static Number operator -(Number number) => new(0 - number.Value, number.Digits switch
    {
        null => null,
        ['-', .. string magnitude] => magnitude,
        string magnitude => "-" + magnitude,
    });

    public static Number operator -(Number left, Number right) => left + -right;

    public static Number operator +(Number left, Number right)
    {
        if (left.Value == 0 || right.Value == 0)
        {
            return left.Value == 0 ? right : left;
        }

        double sum = left.Value + right.Value;
        if (!double.IsFinite(sum))
        {
            return sum;
        }

        if (left.AsShortDecimal() is var (x, xPower) && right.AsShortDecimal() is var (y, yPower)
            && Math.Max(xPower, yPower) is var power
            && (Math.Abs(x) * (power / xPower)) + (Math.Abs(y) * (power / yPower)) < SafeInteger)
        {
            return ((x * (power / xPower)) + (y * (power / yPower))) / power;
        }

        if (left.IsFraction || right.IsFraction)
        {
            return Of(Exact.Of(left) + Exact.Of(right));
        }

        var (a, b) = (left.ToDecimal(), right.ToDecimal());
        int exponent = Math.Min(a.Exponent, b.Exponent);
        return FromDecimal(
            (a.Mantissa * BigInteger.Pow(10, a.Exponent - exponent)) + (b.Mantissa * BigInteger.Pow(10, b.Exponent - exponent)),
            exponent);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Number operator *(Number left, Number right) =>
        (Math.Abs(left.Value) == 1 || Math.Abs(right.Value) == 1) && left.Digits is null && right.Digits is null
            ? left.Value * right.Value
            : Product(left, right);

    /// <summary>The divisor must not be zero.</summary>
    public static Number operator /(Number left, Number right) =>
        left.Value / right.Value is var quotient && double.IsNormal(quotient) ? Of(Exact.Of(left) / Exact.Of(right)) : quotient;

    /// <exception cref="OverflowException">It has thousands of digits.</exception>
    public static Number Of(Rational exact)
    {
        if (exact.Denominator.GetBitLength() > MostBits)
        {
            throw new OverflowException("A fraction has too many digits.");
        }

        // A decimal's denominator divides a power of ten, and has more bits than that power has zeros.
        int decimals = (int)exact.Denominator.GetBitLength();
        var (factor, rest) = BigInteger.DivRem(BigInteger.Pow(10, decimals), exact.Denominator);
        return rest.IsZero ? FromDecimal(exact.Numerator * factor, -decimals)
            : exact.ToDouble() is var value && double.IsNormal(value) ? new Number(value, exact.ToString())
            : value;
    }

    public static int Compare(Number left, Number right) =>
        left.Value != right.Value ? left.Value.CompareTo(right.Value) : left == right
            ? 0
            : Exact.Of(left).CompareTo(Exact.Of(right));

    /// <summary>Reads a quotient of two decimals, such as <c>-10/9</c>.</summary>
    public static bool TryParseFraction(ReadOnlySpan<char> text, out Number number)
    {
        number = default;
        if (text.IndexOf('/') is >= 0 and int bar && TryParse(text[..bar], out Number above)
            && TryParse(text[(bar + 1)..], out Number below) && below.Value != 0)
        {
            number = above / below;
            return double.IsFinite(number.Value);
        }

        return false;
    }

    /// <summary>Reads a finite decimal such as <c>-1.5e3</c>. Fails on other text and on what a double cannot hold.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out Number number)
    {
        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        if (TryParseShort(text, out number))
        {
            return true;
        }

        if (!double.TryParse(text, Plain, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
        {
            return false;
        }

        if (!double.IsNormal(value))
        {
            return !Mantissa(text).ContainsAnyInRange('1', '9');
        }

        number = text.Length <= SafeDigits || IsShortestFor(value, text) ? value : Exactly(value, text);
        return true;
    }

    /// <summary>The number as a whole number of up to 15 digits over a power of ten, if it is one.</summary>
    public (double Whole, double Power)? AsShortDecimal()
    {
        // Only one decimal of up to 15 digits rounds to a double, so the first that does is the shortest.
        for (double power = 1; Digits is null && power <= SafeInteger && Math.Abs(Value * power) < SafeInteger; power *= 10)
        {
            if (Math.Round(Value * power) is var whole && whole / power == Value)
            {
                return (whole, power);
            }
        }

        return null;
    }

    /// <summary>The exact value, Mantissa * 10^Exponent, of a finite number that is no fraction.</summary>
    public (BigInteger Mantissa, int Exponent) ToDecimal()
    {
        if (Value == 0)
        {
            return (0, 0);
        }

        var (digits, exponent) = Split(ToString());
        return (BigInteger.Parse(digits, CultureInfo.InvariantCulture) * Math.Sign(Value), exponent);
    }

    /// <summary>The exact decimal or fraction, which reads back as an equal number.</summary>
    public override string ToString() => Digits ?? Value.ToString(CultureInfo.InvariantCulture);

    // Most numbers are a few digits with a point. The digits and the power of ten are then exact, so their quotient is the
    // nearest double (Clinger 1990).
    private static bool TryParseShort(ReadOnlySpan<char> text, out Number number)
    {
        number = default;
        int start = text is ['-', ..] ? 1 : 0, point = -1;
        long digits = 0;
        for (int k = start; k < text.Length; k++)
        {
            if (k > SafeDigits || !(char.IsAsciiDigit(text[k]) || (text[k] == '.' && point < 0)))
            {
                return false;
            }

            (digits, point) = text[k] == '.' ? (digits, k) : ((10 * digits) + (text[k] - '0'), point);
        }

        int count = text.Length - start - (point < 0 ? 0 : 1);
        if (count is 0 or > SafeDigits)
        {
            return false;
        }

        number = (start == 0 ? digits : -digits) / PowersOfTen[point < 0 ? 0 : text.Length - point - 1];
        return true;
    }

    // Programs that write doubles in full mostly spell them as we do.
    private static bool IsShortestFor(double value, ReadOnlySpan<char> text)
    {
        Span<char> shortest = stackalloc char[2 * SafeDigits];
        return value.TryFormat(shortest, out int length, provider: CultureInfo.InvariantCulture)
            && text.Equals(shortest[..length], StringComparison.OrdinalIgnoreCase);
    }

    private static Number Product(Number left, Number right)
    {
        if (right is { Value: 1 or -1, Digits: null })
        {
            return right.Value > 0 ? left : -left;
        }

        if (left is { Value: 1 or -1, Digits: null })
        {
            return left.Value > 0 ? right : -right;
        }

        double product = left.Value * right.Value;
        if (product == 0 || !double.IsFinite(product))
        {
            return product;
        }

        if (left.AsShortDecimal() is var (x, xPower) && right.AsShortDecimal() is var (y, yPower)
            && Math.Abs(x * y) < SafeInteger && xPower * yPower <= SafeInteger)
        {
            return x * y / (xPower * yPower);
        }

        if (left.IsFraction || right.IsFraction)
        {
            return Of(Exact.Of(left) * Exact.Of(right));
        }

        var (a, b) = (left.ToDecimal(), right.ToDecimal());
        return FromDecimal(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent);
    }

    private static Number FromDecimal(BigInteger mantissa, int exponent)
    {
        string text = string.Create(CultureInfo.InvariantCulture, $"{mantissa}E{exponent}");
        double value = double.Parse(text, CultureInfo.InvariantCulture);
        return double.IsNormal(value) ? Exactly(value, text) : value;
    }

    // Digits has one spelling for each value, so that equal numbers compare equal.
    private static Number Exactly(double value, ReadOnlySpan<char> text)
    {
        var (digits, exponent) = Split(text);
        if (digits.Length <= SafeDigits || (digits, exponent) == Split(value.ToString(CultureInfo.InvariantCulture)))
        {
            return value;
        }

        string sign = value < 0 ? "-" : "";
        exponent += digits.Length - 1;
        return new(value, string.Create(CultureInfo.InvariantCulture, $"{sign}{digits[0]}.{digits[1..]}E{exponent}"));
    }

    // The magnitude of a non-zero decimal as its significant digits times a power of ten.
    private static (string Digits, int Exponent) Split(ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> mantissa = Mantissa(text);
        int exponent = mantissa.Length < text.Length ? int.Parse(text[(mantissa.Length + 1)..], CultureInfo.InvariantCulture) : 0;
        int point = mantissa.IndexOf('.');
        string all = point < 0 ? mantissa.ToString() : string.Concat(mantissa[..point], mantissa[(point + 1)..]);
        ReadOnlySpan<char> significant = all.AsSpan().TrimEnd('0');
        exponent += all.Length - significant.Length - (point < 0 ? 0 : mantissa.Length - point - 1);
        return (significant.TrimStart("+-0").ToString(), exponent);
    }

    private static ReadOnlySpan<char> Mantissa(ReadOnlySpan<char> text) =>
        text.IndexOfAny('e', 'E') is >= 0 and int e ? text[..e] : text;
}
