using System.Globalization;

namespace Bilevel.Reports;

/// <summary>How numbers and outcomes are spelt for people.</summary>
internal static class Words
{
    public static string Of(double? number) =>
        number is double value ? (value + 0.0).ToString("G10", CultureInfo.InvariantCulture) : "none";

    /// <summary>For a cell of a compact table.</summary>
    public static string Short(double number) =>
        number.ToString(Math.Abs(number) is >= 1e5 and < 1e15 ? "F0" : "G6", CultureInfo.InvariantCulture);

    public static string Percent(double? share) =>
        share is double value ? (100 * value).ToString("G3", CultureInfo.InvariantCulture) + "%" : "none";

    public static string Seconds(TimeSpan time) =>
        time.TotalSeconds.ToString(time.TotalSeconds < 10 ? "0.000 s" : "0.0 s", CultureInfo.InvariantCulture);

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    public static string Of(Status status) => status switch
    {
        Status.Optimal => "optimal",
        Status.Infeasible => "infeasible",
        Status.Unbounded => "unbounded",
        Status.Limit => "limit",
        _ => "unproven",
    };

    /// <summary>What the leader gets if ties go against it, where that is known and less.</summary>
    public static string? WorstCase(Result result) =>
        result.WorstCaseObjective is not double worst || worst == result.Objective ? null
        : double.IsFinite(worst) ? Of(worst)
        : "no limit";
}
