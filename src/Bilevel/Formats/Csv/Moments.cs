using System.Globalization;
using System.Text.RegularExpressions;

namespace Bilevel.Formats;

/// <summary>
/// Spells dates and times in one way, so that the keys of two tables match however each was saved: <c>2026-01-31</c>,
/// <c>2026-01-31 18:00</c> and <c>18:00</c>. They stay texts, which sort in the order of time.
/// </summary>
internal static partial class Moments
{
    private static readonly string[] YearFirst = ["yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "yyyy年M月d日"];

    private static readonly string[] NamedMonth =
    [
        .. from month in new[] { "MMM", "MMMM" }
           from form in new[] { $"d {month} yyyy", $"d-{month}-yyyy", $"d-{month}-yy", $"{month} d, yyyy", $"{month} d yyyy" }
           from weekday in new[] { "", "ddd, ", "dddd, " }
           select weekday + form,
    ];

    private static readonly string[] Dotted = ["d.M.yyyy", "d.M.yy"];
    private static readonly string[] DayFirst = ["d/M/yyyy", "d/M/yy", "d-M-yyyy"], MonthFirst =
        ["M/d/yyyy", "M/d/yy", "M-d-yyyy"];

    /// <summary>Whether a text, as it is spelt here, is a time without a date.</summary>
    public static bool IsTime(string? text) => text is { Length: 5 or 8 } && text[2] == ':' && char.IsAsciiDigit(text[0]);

    public static bool HasDate(string? text) =>
        text is { Length: >= 10 } && text[4] == '-' && text[7] == '-' && char.IsAsciiDigit(text[0]);

    /// <summary>Null for another text, and for 01/02/2026 unless the order of day and month is given.</summary>
    public static string? Spell(string text, bool? isDayFirst)
    {
        if (text.Length is < 4 or > 64 || !text.AsSpan().ContainsAnyInRange('0', '9'))
        {
            return null;
        }

        Match time = Time().Match(text);
        string dayText = time.Success ? time.Groups["day"].Value : text;
        string? day = dayText == "" ? "" : Day(dayText, isDayFirst)?.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        return day is null || !time.Success ? day : $"{day} {Clock(time)}".TrimStart();
    }

    /// <summary>The date of a spelt moment, if it is a date alone or its midnight.</summary>
    public static string? DayOf(string moment) => moment.Replace(" 00:00", "") is var day && !day.Contains(':') ? day : null;

    /// <summary>Whether the day comes first in these dates; null if none shows it, or they disagree.</summary>
    public static bool? IsDayFirst(IEnumerable<string> texts) =>
        texts.Select(text => (Spell(text, true) is not null, Spell(text, false) is not null))
            .Where(fits => fits.Item1 != fits.Item2).Distinct().Take(2).ToArray() is [var (isDayFirst, _)] ? isDayFirst : null;

    private static DateOnly? Day(string text, bool? isDayFirst) =>
        Parse(text, YearFirst) ?? Parse(text, Dotted) ?? (text.Any(char.IsAsciiLetter) ? Parse(text, NamedMonth) : null)
        ?? (isDayFirst is bool order ? Parse(text, order ? DayFirst : MonthFirst) : null);

    private static DateOnly? Parse(string text, string[] forms) =>
        DateOnly.TryParseExact(text, forms, CultureInfo.InvariantCulture, DateTimeStyles.AllowInnerWhite, out DateOnly day)
            ? day
            : null;

    // The offset from UTC stays, since it tells apart the hour that a day has twice in autumn.
    private static string Clock(Match time)
    {
        int hour = int.Parse(time.Groups["hour"].Value, CultureInfo.InvariantCulture);
        hour = time.Groups["half"].Value switch { "" => hour, "p" or "P" => (hour % 12) + 12, _ => hour % 12 };
        string seconds = time.Groups["seconds"].Value, offset = time.Groups["offset"].Value.Replace(":", "");
        return string.Create(CultureInfo.InvariantCulture, $"{hour:00}:{time.Groups["minute"].Value}")
            + (seconds.AsSpan().ContainsAnyInRange('1', '9') ? seconds : "")
            + (offset is "" or "+0000" ? "" : $"{offset[..3]}:{offset[3..]}");
    }

    [GeneratedRegex("""
        ^((?<day>.+?)(T|,?\s+))?(?<hour>[0-9]{1,2}):(?<minute>[0-5][0-9])(?<seconds>:[0-5][0-9](\.[0-9]+)?)?
        (\s*(?<half>[aApP])\.?[mM]\.?)?\s*(Z|UTC|(?<offset>[+-][0-9]{2}:?[0-9]{2}))?\z
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Time();
}
