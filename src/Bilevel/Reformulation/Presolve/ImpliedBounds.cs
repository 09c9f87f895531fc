namespace Bilevel.Reformulation;

/// <summary>
/// Bounds on columns that follow from single rows. If sum a_j x_j &lt;= b, then a_k x_k is at most b less the least that the
/// other terms can be. They are rounded outwards, so they hold at every point that meets the rows.
/// </summary>
internal static class ImpliedBounds
{
    // A wider bound would only harm the scaling.
    private const double Widest = 1e9;

    /// <summary>The finite ones that a row gives, whether or not they are tighter than the columns' own.</summary>
    public static IEnumerable<(int Column, bool IsLower, double Bound)> Of(Quantity row, Func<int, Quantity> columnOf) =>
        [.. OfSide(row.Terms!, row.Upper, 1, columnOf), .. OfSide(row.Terms!, row.Lower, -1, columnOf)];

    // Of sign * row <= sign * limit.
    private static List<(int, bool, double)> OfSide(Entry[] terms, double limit, int sign, Func<int, Quantity> columnOf)
    {
        var (room, size, unlimited) = (sign * limit, Math.Abs(limit), 0);
        for (int k = 0; k < terms.Length && double.IsFinite(limit); k++)
        {
            double least = Least(terms[k]);
            (room, size, unlimited) =
                double.IsFinite(least) ? (room - least, size + Math.Abs(least), unlimited) : (room, size, unlimited + 1);
        }

        List<(int, bool, double)> bounds = [];
        foreach (Entry term in unlimited > 1 || double.IsInfinity(limit) ? [] : terms)
        {
            double own = Least(term), most = room + (Tolerance.Negligible * size) + (double.IsFinite(own) ? own : 0);
            if (double.IsFinite(own) == (unlimited == 0) && most / (sign * term.Value) is > -Widest and < Widest and var bound)
            {
                bounds.Add((term.Column, sign * term.Value < 0, bound + 0.0));
            }
        }

        return bounds;

        double Least(Entry term) =>
            sign * term.Value * (sign * term.Value > 0 ? columnOf(term.Column).Lower : columnOf(term.Column).Upper);
    }
}
