using System.Text.RegularExpressions;

namespace Bilevel.Formats;

/// <summary>What a cell means if the decimal mark is a point, and if it is a comma. Neither is set for a text.</summary>
internal readonly partial record struct CellNumber(Number? WithPoint, Number? WithComma)
{
    /// <summary>The mark that alone makes a number of the cell, if any.</summary>
    public char? Mark => WithPoint is null == WithComma is null ? null : WithPoint is null ? ',' : '.';

    /// <summary>As in 1,234.</summary>
    public bool IsAmbiguous => WithPoint is not null && WithComma is not null && WithPoint != WithComma;

    /// <summary>Takes thousands separators, a currency sign, a percent sign, and the minus as accountants write it.</summary>
    public static CellNumber Of(string cell)
    {
        if (!cell.Contains('.') && Numerals.TryParseBound(cell, out Number plain) && !cell.AsSpan().ContainsAny('d', 'D'))
        {
            return new(plain, plain);
        }

        if (AccountantsZero().IsMatch(cell))
        {
            return new(0, 0);
        }

        Match match =
            Dressed().Match(cell.Length > ReaderLimits.NumberLength ? "" : string.Concat(cell.Select(Characters.Plain)));
        if (!match.Success || match.Groups["open"].Success != match.Groups["close"].Success
            || match.Groups["minus"].Captures.Count > 1)
        {
            return default;
        }

        string digits = match.Groups["digits"].Value, exponent = match.Groups["exponent"].Value;
        Number scale = (match.Groups["minus"].Success || match.Groups["open"].Success
            ? -1
            : 1) * (match.Groups["percent"].Success ? 0.01 : 1);
        return new(Read(digits, '.', exponent) * scale, Read(digits, ',', exponent) * scale);
    }

    private static Number? Read(string digits, char mark, string exponent) =>
        digits.Split(mark) is [var whole, .. { Length: <= 1 } fraction]
        && (whole.All(char.IsAsciiDigit) || (exponent == "" && Grouped().IsMatch(whole)))
        && Number.TryParse(
            $"{string.Concat(whole.Where(char.IsAsciiDigit))}.{string.Concat(fraction)}{exponent}", out Number number)
            ? number
            : null;

    [GeneratedRegex("""
        ^'?(?<open>\()?(\+|(?<minus>-))?(\p{Sc}\s?(?<minus>-)?)?
        (?<digits>[.,]?[0-9]([0-9.,'’\s]*[0-9])?[.,]?)(?<exponent>[eE][+-]?[0-9]+)?
        (?<minus>-)?(\s?(\p{Sc}|(?<percent>%)))?(?<close>\))?\z
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Dressed();

    [GeneratedRegex(@"^(?:\p{Sc}\s*-|-\s*\p{Sc})\z")]
    private static partial Regex AccountantsZero();

    // In threes, or in twos before the last three as in India.
    [GeneratedRegex(@"^[1-9][0-9]{0,2}(?:([.,'’\s])[0-9]{3}(?:\1[0-9]{3})*|(?:,[0-9]{2})+,[0-9]{3})\z")]
    private static partial Regex Grouped();
}
