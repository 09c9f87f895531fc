using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>Which sides of a KKT system's pairs a point is on.</summary>
internal static class BindingSides
{
    /// <summary>Whether a side's quantity is off its value by more than a share of its terms' sizes.</summary>
    public static bool IsOff(this KktSystem kkt, Side side, double[] columns, double share)
    {
        double value = 0, size = 0;
        foreach (Entry entry in kkt.DistanceOf(side).Entries)
        {
            double part = entry.Value * columns[entry.Column];
            (value, size) = (value + part, size + Math.Abs(part));
        }

        return Math.Abs(value - side.Value) > Tolerance.DataNoise + (share * size);
    }

    /// <summary>The sides of the followers' pairs that bind at all KKT points near one, since the other side does not.</summary>
    public static HashSet<Side> ForcedSides(this KktSystem kkt, Point point)
    {
        double[] columns = kkt.FromPoint(point);
        foreach (Quantity row in kkt.Quantities.Where(quantity => quantity.Role == Role.Stationarity))
        {
            // The multiplier of an upper bound makes up for a gradient that is negative.
            if (row.Terms is [.., Entry last] && kkt.Quantities[last.Column].Role == Role.BoundMultiplier)
            {
                double lack = row.Lower - new AffineForm(0, row.Terms).Sum(columns);
                double size = row.Terms.Sum(entry => Math.Abs(entry.Value * columns[entry.Column]));
                columns[last.Column] = lack > Tolerance.Verified * size ? lack : 0;
            }
        }

        return
        [
            .. from pair in kkt.Pairs
               where pair.Follower >= 0
               let isSlack = kkt.IsOff(pair.Primal, columns, Tolerance.Verified)
               where isSlack || kkt.IsOff(pair.Dual, columns, Tolerance.Verified)
               select isSlack ? pair.Dual : pair.Primal,
        ];
    }
}
