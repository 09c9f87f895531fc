namespace Bilevel.Reformulation;

/// <summary>
/// Takes away a follower's bounds that stand for "no limit", such as 1e6 on a voltage angle, where its rows keep the variable
/// strictly within them. Such a bound never binds, so its multiplier is zero, and both the replies and their duals stay the same.
/// <para>All far bounds are set aside first, so none rests on another. The others then spread through the rows, each step by
/// <see cref="ImpliedBounds"/>, as the limits of a network's lines bound its angles.</para>
/// </summary>
internal static class FarBounds
{
    // A bound is far at this multiple of the median of the different sizes that the follower's bounds and sides have.
    private const double Far = 1e3;

    /// <param name="kkt">A system that has the model's variables and rows.</param>
    /// <param name="follower">A continuous one.</param>
    /// <param name="sides">Its sides, of which none has been dropped yet.</param>
    /// <param name="deadline">When to give up.</param>
    public static void Drop(KktSystem kkt, Level follower, FollowerSides sides, Deadline deadline)
    {
        HashSet<(int Column, bool IsLower)> far = FarOnesOf(follower);
        foreach (var (column, isLower) in far.Count == 0 ? [] : Unreached(far, kkt, follower, deadline))
        {
            kkt.Quantities[column] = With(kkt.Quantities[column], isLower, None(isLower));
            sides.Drop(follower.Model.Variables[column], sign: isLower ? 1 : -1);
        }
    }

    private static double None(bool isLower) => isLower ? double.NegativeInfinity : double.PositiveInfinity;

    private static Quantity With(Quantity column, bool isLower, double bound) =>
        isLower ? column with { ExactLower = bound } : column with { ExactUpper = bound };

    // If there are any, the absent ones count too, since a bound may have to spread through them.
    private static HashSet<(int, bool)> FarOnesOf(Level follower)
    {
        HashSet<double> different = [];
        foreach (Variable variable in follower.Variables)
        {
            Note(variable.Lower, variable.Upper);
        }

        foreach (Row row in follower.Rows)
        {
            Note(row.Lower, row.Upper);
        }

        different.ExceptWith([0, double.PositiveInfinity]);
        double[] sizes = [.. different];
        Array.Sort(sizes);
        double least = sizes.Length == 0 ? double.PositiveInfinity : Far * sizes[(sizes.Length - 1) / 2];
        return sizes.Length == 0 || sizes[^1] < least ? [] :
        [
            .. from variable in follower.Variables
               from isLower in (bool[])[true, false]
               let reach = isLower ? -variable.Lower : variable.Upper
               where reach >= least && variable.Lower < variable.Upper
               select (variable.Index, isLower),
        ];

        void Note(double lower, double upper)
        {
            different.Add(Math.Abs(lower));
            different.Add(Math.Abs(upper));
        }
    }

    // The far ones are used up.
    private static List<(int, bool)> Unreached(
        HashSet<(int Column, bool IsLower)> far, KktSystem kkt, Level follower, Deadline deadline)
    {
        List<Quantity> stated = kkt.Quantities;
        Dictionary<int, Quantity> known = [];
        foreach (var (column, isLower) in far)
        {
            known[column] = With(ColumnOf(column), isLower, None(isLower));
        }

        ILookup<int, int> rowsOf = (
            from row in follower.Rows.Select(own => kkt.QuantityOfRow(own.Index))
            from term in stated[row].Terms!
            where known.ContainsKey(term.Column)
            select (term.Column, Row: row)).ToLookup(use => use.Column, use => use.Row);

        // Round by round, so that each bound comes from a shortest chain of rows.
        List<(int Column, bool IsLower)> unreached = [];
        for (int[] changed = [.. known.Keys]; changed.Length > 0;)
        {
            deadline.ThrowIfPassed();
            int before = unreached.Count;
            foreach (var (column, isLower, bound) in changed.SelectMany(own => rowsOf[own]).Distinct()
                .SelectMany(row => ImpliedBounds.Of(stated[row], ColumnOf)).OrderBy(found => Math.Abs(found.Bound)))
            {
                if ((isLower ? bound > stated[column].Lower : bound < stated[column].Upper) && far.Remove((column, isLower)))
                {
                    known[column] = With(known[column], isLower, bound);
                    unreached.Add((column, isLower));
                }
            }

            changed = [.. unreached.Skip(before).Select(side => side.Column)];
        }

        return unreached;

        Quantity ColumnOf(int column) => known.GetValueOrDefault(column) ?? stated[column];
    }
}
