namespace Bilevel.Proofs.Checking;

/// <summary>The rules <c>point</c> and <c>ray</c>, for conditions whose rows all have a form.</summary>
internal static class PointRules
{
    /// <summary>The values of all quantities, from those of the columns.</summary>
    public static Rational[] Complete(Conditions conditions, Rational[] columns) =>
        [.. conditions.Quantities.Select((quantity, index) => quantity.Form?.At(columns) ?? columns[index])];

    /// <summary>Why the values are no feasible point, or null.</summary>
    public static string? Fault(Conditions conditions, Rational[] values)
    {
        foreach (var (index, quantity) in conditions.Quantities.Index())
        {
            if (values[index] < quantity.Bounds.Lower || values[index] > quantity.Bounds.Upper)
            {
                return $"Quantity {index} is {Exact.Brief(values[index])}, which is outside its bounds.";
            }

            if (quantity.IsInteger && !values[index].IsWhole)
            {
                return $"Quantity {index} is {Exact.Brief(values[index])}, which is not whole.";
            }
        }

        return BrokenPair(conditions, side => values[side.Quantity] == side.Value);
    }

    /// <summary>
    /// Why start + t(next - start) is not feasible and ever better for t = 1, 2, ..., or null. The start is feasible.
    /// </summary>
    public static string? RayFault(Conditions conditions, Rational[] start, Rational[] next)
    {
        foreach (var (index, quantity) in conditions.Quantities.Index())
        {
            Rational ahead = next[index] > start[index] ? quantity.Bounds.Upper : quantity.Bounds.Lower;
            if (next[index] != start[index] && !ahead.IsInfinity)
            {
                return $"Quantity {index} moves towards a bound.";
            }
        }

        return Fault(conditions, next)
            ?? BrokenPair(conditions, side => start[side.Quantity] == side.Value && next[side.Quantity] == side.Value)
            ?? (next[conditions.Objective] < start[conditions.Objective] ? null : "The objective does not improve.");
    }

    private static string? BrokenPair(Conditions conditions, Predicate<ExactSide> holds) =>
        conditions.Pairs.FindIndex(pair => pair is not null && !holds(pair.Primal) && !holds(pair.Dual)) is >= 0 and int broken
            ? $"Neither side of pair {broken} holds."
            : null;
}
