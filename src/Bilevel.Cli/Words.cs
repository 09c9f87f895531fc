using System.Globalization;

namespace Bilevel.Cli;

/// <summary>How numbers and outcomes are spelt for people.</summary>
internal static class Words
{
    public static string Of(double? number) =>
        number is double value ? (value + 0.0).ToString("G10", CultureInfo.InvariantCulture) : "none";

    public static string Percent(double? share) =>
        share is double value ? (100 * value).ToString("G3", CultureInfo.InvariantCulture) + "%" : "none";

    public static string Seconds(TimeSpan time) =>
        time.TotalSeconds.ToString(time.TotalSeconds < 10 ? "0.000 s" : "0.0 s", CultureInfo.InvariantCulture);

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A user's text without the characters that steer a terminal or turn the text beside it around.</summary>
    public static string Printable(string text) => string.Concat(text.Select(letter =>
        (char.IsControl(letter) && letter != '\n') || letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069')
            ? '\uFFFD'
            : letter));

    public static string Of(Status status) => status switch
    {
        Status.Optimal => "optimal",
        Status.Infeasible => "infeasible",
        Status.Unbounded => "unbounded",
        Status.Limit => "limit",
        _ => "unproven",
    };
}
