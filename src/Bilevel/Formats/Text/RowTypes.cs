namespace Bilevel.Formats;

internal enum RowType
{
    AtMost,
    AtLeast,
    Equal,
    Range,
}

/// <summary>How a row's two bounds are written. A free row is at most 1e30, which every reader takes for no bound.</summary>
internal static class RowTypes
{
    public static RowType Of(Number lower, Number upper) =>
        double.IsInfinity(lower.Value) ? RowType.AtMost
        : double.IsInfinity(upper.Value) ? RowType.AtLeast
        : lower == upper ? RowType.Equal
        : RowType.Range;

    /// <summary>The number on the right: the upper bound, unless there is only a lower.</summary>
    public static Number Rhs(Number lower, Number upper) =>
        double.IsFinite(upper.Value) ? upper : double.IsFinite(lower.Value) ? lower : 1e30;

    /// <summary>The comparison and number that end a row in .blp and LP.</summary>
    public static string RightSide(Number lower, Number upper) => Of(lower, upper) switch
    {
        RowType.AtLeast => " >= ",
        RowType.Equal => " = ",
        _ => " <= ",
    } + Rhs(lower, upper);
}
