using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// MPS states a row with two sides as one side and a width, and other readers work out the second side in doubles. From 1e16
/// and a width, no such sum gives 0.5. So a range hangs from the side nearer to zero, and only if the sum comes out right.
/// </summary>
internal static class MpsRanges
{
    public static bool HangsFromLower(Number lower, Number upper) => Math.Abs(lower.Value) < Math.Abs(upper.Value);

    /// <summary>Whether RANGES gives these finite sides both to an exact reader and to one that computes in doubles.</summary>
    public static bool CanHold(Number lower, Number upper)
    {
        Number width = upper - lower;
        return double.IsNormal(width.Value) && width.Value < ModelRules.Infinite
            && Array.TrueForAll([lower, upper, width], number => LongNumbers.Fits(number, ModelFormat.Mps))
            && (HangsFromLower(lower, upper)
                ? lower.Value + width.Value == upper.Value
                : upper.Value - width.Value == lower.Value);
    }
}
