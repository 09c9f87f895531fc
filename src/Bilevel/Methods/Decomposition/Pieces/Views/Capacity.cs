using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// A follower's own limit on a variable that an axis limits too, as in sold &lt;= offer and sold &lt;= wind. The axis is in no
/// other row of the follower, which therefore only sees the lesser of the two. So its replies are listed without that limit, up
/// to the corner where the two meet. Beyond it they stay the same, with the multiplier moved from the offer to the limit.
/// </summary>
/// <param name="Axis">That of the offer.</param>
/// <param name="Corner">Along the axis. It may lie beyond the cube.</param>
/// <param name="OfferPair">A place among the part's pairs.</param>
/// <param name="OwnPair">That of the follower's own limit.</param>
/// <param name="AtOrigin">The value of that limit which does the same as the offer at the origin.</param>
/// <param name="Loose">A value of that limit which does not bind up to the corner.</param>
internal sealed record Capacity(int Axis, double Corner, int OfferPair, int OwnPair, double AtOrigin, double Loose)
{
    public bool IsReached => Corner < 1 - (10 * Tolerance.Rounding);

    /// <summary>A normalised function that is positive beyond the corner.</summary>
    public Affine Excess => new(-Corner, Spot.Along(Axis, 1));

    /// <summary>At most one for each axis, and for each variable.</summary>
    public static Capacity[] Of(Cluster part, LeaderAxes axes, KktSystem kkt, PartLayout layout)
    {
        Limit[] limits = [.. part.Pairs.Select((pair, place) => new Limit(place, layout.Pairs[pair].Primal, layout))];
        Dictionary<int, int> rowCounts = part.Members
            .Where(member => member < kkt.Quantities.Count && kkt.IsFollowers(member))
            .SelectMany(row => layout.Quantities[row].Terms ?? []).CountBy(term => term.Column).ToDictionary();
        ILookup<int, Limit> own = limits.Where(limit => limit.Terms.Length == 1).ToLookup(limit => limit.Terms[0].Column);
        return [.. (from offer in limits
                    where offer is { Terms.Length: 2, IsOneSided: true }
                    from x in offer.Terms
                    where AxisOf(x) >= 0 && offer.Sign * x.Value > 0 && rowCounts[x.Column] == 1
                    from y in offer.Terms
                    from limit in own[y.Column]
                    where AxisOf(y) < 0 && offer.Sign * y.Value * limit.Sign * limit.Terms[0].Value > 0
                    select Meeting(offer, x, y, limit))
            .Where(capacity => capacity.Corner > axes.Origin[capacity.Axis])
            .DistinctBy(capacity => capacity.Axis).DistinctBy(capacity => capacity.OwnPair)];

        int AxisOf(Entry term) => axes.AxisOf(term.Column);

        Capacity Meeting(Limit offer, Entry x, Entry y, Limit limit)
        {
            var (axis, factor) = (axes.SpanOf(x.Column), limit.Terms[0].Value / y.Value);
            double corner = (offer.Value - (limit.Value / factor)) / x.Value;
            var (atOrigin, loose) = (LimitAt(axes.OriginOf(x.Column)), LimitAt(corner + axis.Upper - axis.Lower));
            return new(AxisOf(x), axes.ShareAt(AxisOf(x), corner), offer.Place, limit.Place, atOrigin, loose);

            double LimitAt(double offered) => factor * (offer.Value - (x.Value * offered));
        }
    }

    /// <summary>What a function of the spot is at the corner, wherever else the spot is along the axis.</summary>
    public Affine AtCorner(Affine function) => function - (function.Slope[Axis] * Excess);

    // The primal side of a pair: Sign * (Terms - Value) >= 0.
    private sealed class Limit(int place, Side side, PartLayout layout)
    {
        private readonly Quantity quantity = layout.Quantities[side.Quantity];

        public int Place => place;

        public double Value => side.Value;

        public int Sign => side.Value == quantity.Lower ? 1 : -1;

        public bool IsOneSided => double.IsInfinity(quantity.Upper - quantity.Lower);

        public Entry[] Terms => field ??= quantity.Terms ?? [new(side.Quantity, 1)];
    }
}
