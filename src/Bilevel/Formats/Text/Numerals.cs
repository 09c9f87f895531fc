using System.Globalization;
using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>Numbers as files spell them: with a D exponent or a typographic minus, and infinity by name.</summary>
internal static class Numerals
{
    public const string DecimalCommaRemedy = "Write a decimal point, as in 1.5, and no thousands separator.";

    /// <summary>Reads a number that may be infinite.</summary>
    public static Number ReadBound(this TextSource source, ReadOnlySpan<char> text) =>
        TryParseBound(text, out Number number) ? number : throw Fault(text).At(source.Name, source.Line);

    /// <summary>Reads a number that multiplies a variable.</summary>
    public static Number ReadCoefficient(this TextSource source, ReadOnlySpan<char> text) =>
        !TryParse(text, out Number number) ? throw Fault(text).At(source.Name, source.Line)
        : Math.Abs(number.Value) < ModelRules.Infinite ? number
        : throw source.Error($"The coefficient {Characters.Quote(text)} is too large.", "Give a number below 1e20 in size.");

    public static bool IsInfinity(ReadOnlySpan<char> text) => text.IsAny("inf", "infinity", "∞");

    public static bool TryParse(ReadOnlySpan<char> text, out Number number)
    {
        number = default;
        return text.Length <= ReaderLimits.NumberLength
            && (Number.TryParse(text, out number) || Number.TryParse(Plain(text), out number));
    }

    /// <summary>Also takes a fraction.</summary>
    public static bool TryParseExact(ReadOnlySpan<char> text, out Number number) =>
        TryParse(text, out number) || (text.Length <= ReaderLimits.NumberLength && Number.TryParseFraction(text, out number));

    /// <summary>Also takes infinity, by name or as the largest double rounded up, which is how some programs write it.</summary>
    public static bool TryParseBound(ReadOnlySpan<char> text, out Number number)
    {
        if (TryParse(text, out number))
        {
            return true;
        }

        char sign = text.IsEmpty ? ' ' : Characters.Plain(text[0]);
        number = sign == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        return IsInfinity(sign is '+' or '-' ? text[1..] : text) || double.IsInfinity(Nearest(text) ?? 0);
    }

    /// <summary>The nearest double to a decimal of any size; null for other text.</summary>
    public static double? Nearest(ReadOnlySpan<char> text) =>
        text.Length <= ReaderLimits.NumberLength && text.ContainsAnyInRange('0', '9')
        && double.TryParse(Plain(text), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    /// <summary>
    /// The length of the unsigned number that starts the text, as in <c>3x</c> or <c>1e-3y</c>; zero if none does.
    /// </summary>
    public static int Measure(ReadOnlySpan<char> text)
    {
        if (text is not ([>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..]))
        {
            return 0;
        }

        int length = 0;
        while (length < text.Length && text[length] is (>= '0' and <= '9') or '.')
        {
            length++;
        }

        if (text[length..] is not ['e' or 'E', char afterE, ..])
        {
            return length;
        }

        int digits = length + (Characters.Plain(afterE) is '+' or '-' ? 2 : 1);
        int end = digits;
        while (end < text.Length && char.IsAsciiDigit(text[end]))
        {
            end++;
        }

        return end > digits ? end : length;
    }

    /// <summary>The length of the decimal comma and digits that start the text; zero if none do.</summary>
    public static int MeasureDecimalComma(ReadOnlySpan<char> text) =>
        text is [',', >= '0' and <= '9', ..] ? 1 + Measure(text[1..]) : 0;

    /// <summary>Why <see cref="TryParse"/> failed.</summary>
    public static ModelException Fault(ReadOnlySpan<char> text)
    {
        string quoted = Characters.Quote(text);
        if (text.Length > ReaderLimits.NumberLength)
        {
            return new($"{quoted} is longer than the limit of {ReaderLimits.NumberLength} characters for a number.", "Round it.");
        }

        string plain = Plain(text);
        if (plain.Contains(',') && Number.TryParse(plain.Replace(",", "").Replace(".", ""), out _))
        {
            return new($"The number {quoted} has a decimal comma.", DecimalCommaRemedy);
        }

        return Nearest(text) is not null
            ? new($"The number {quoted} is out of range.", "Keep its size between 1e-307 and 1e308, or write 0.")
            : new($"{quoted} is not a finite number.", "Write one such as 2, -0.5 or 1e-3 here.");
    }

    private static string Plain(ReadOnlySpan<char> text) =>
        new(Array.ConvertAll(text.ToArray(), c => c is 'd' or 'D' ? 'e' : Characters.Plain(c)));
}
