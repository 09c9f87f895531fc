using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>The pieces of one follower, and the positions of its pairs in each.</summary>
internal sealed record Listing(Piece[] Pieces, PositionTable Positions)
{
    public long Bytes => Positions.Bytes + Pieces.Sum(piece => piece.Bytes);
}

/// <summary>
/// Lists the pieces of the parts whose followers see at most three columns of the leader, and only in their rows.
/// </summary>
internal sealed class PieceFinder(KktSystem kkt, Links links, Limits limits)
{
    private const int PieceEffort = 5000;

    private readonly PartLayout layout = links.Layout;

    /// <summary>The linear programs solved so far.</summary>
    public long Iterations { get; private set; }

    /// <summary>
    /// The leader's columns that are not fixed in some parts, by their originals; null if the parts do not qualify.
    /// </summary>
    public List<int>? AxesOf(List<Cluster> parts)
    {
        List<int> members = [.. parts.SelectMany(part => part.Members)];
        List<int> axes = [.. members.Where(IsLeadersColumn).Select(layout.OriginalOf).Distinct()];
        return axes.Count <= Spot.MostDimensions && axes.TrueForAll(IsRange) && members.TrueForAll(IsPlain) ? axes : null;

        bool IsRange(int column) =>
            layout.Quantities[column] is { IsInteger: false } own && double.IsFinite(own.Upper - own.Lower);

        // A row that was added to a part only repeats a linking row.
        bool IsPlain(int member) => layout.Quantities[member] switch
        {
            { Role: Role.Variable, IsInteger: false } or { Role: Role.Multiplier or Role.BoundMultiplier } => true,
            { Role: Role.Row } => member >= kkt.Quantities.Count || kkt.IsFollowers(member),
            { Role: Role.Stationarity, Terms: Entry[] terms } =>
                Array.TrueForAll(terms, entry => layout.Quantities[entry.Column].IsDual),
            _ => false,
        };
    }

    /// <summary>A column's value as a function of the spot.</summary>
    public Affine ValueOf(List<int> axes, int column) => layout.Quantities[column] is var own
        ? new(own.Lower, Spot.Along(axes.IndexOf(column), own.Upper - own.Lower))
        : default;

    /// <summary>The pieces of a part that qualifies, or null if they cannot be listed.</summary>
    /// <param name="part">The part.</param>
    /// <param name="axes">From <see cref="AxesOf"/>.</param>
    /// <param name="rows">The linking rows that count, in order.</param>
    public Listing? ListingOf(Cluster part, List<int> axes, int[] rows)
    {
        if (DualPayment.Of(part, links, kkt) is not DualPayment payment
            || (payment.Factor != 0 && axes.Exists(axis => layout.Quantities[axis] is { Lower: > 0 } or { Upper: < 0 })))
        {
            return null;
        }

        List<int> members = part.Members.FindAll(member =>
            layout.Quantities[member].Role == Role.Variable
                || (layout.Quantities[member].Role == Role.Row && member < kkt.Quantities.Count));
        var activities = (from member in members
                          from entry in links.Of(member, rows)
                          group new Entry(member, entry.Value) by entry.Column).ToArray();
        Spot zero = axes.Index().Aggregate(default(Spot), (sum, axis) => layout.Quantities[axis.Item] is var own
            ? sum + Spot.Along(axis.Index, -own.Lower / (own.Upper - own.Lower))
            : sum);
        using var follower = new ParametricFollower(layout, part, members, axes, limits);
        Entry[][] forms =
            [.. activities.Select(form => follower.Scaled([.. form])), follower.Scaled(OwnCosts(part, members, payment))];
        Minorants[] below = [.. forms.Select((form, index) => new Minorants(follower, form, index, 1))];
        Minorants[] above = [.. forms.Select((form, index) => new Minorants(follower, form, index, -1))];
        Polytope cube = Polytope.Cube(axes.Count);
        List<Cell>? cells = new ReplyCells(follower, forms, cube, limits).Find();
        Piece[]? pieces = cells?.Select(Describe).TakeWhile(piece => piece is not null).OfType<Piece>().ToArray();
        Iterations += follower.Iterations;
        return cells is not null && pieces!.Length == cells.Count
            ? new(pieces, new([.. cells.Select(cell => cell.Positions)]))
            : null;

        Piece? Describe(Cell cell)
        {
            limits.Deadline.ThrowIfPassed();
            limits.Meter.Charge(PieceEffort);
            var bounds = new LinkActivity[activities.Length];
            for (int index = 0; index < bounds.Length; index++)
            {
                if (below[index].In(cell) is not Affine least || above[index].In(cell) is not Affine negatedMost)
                {
                    return null;
                }

                bounds[index] = new(activities[index].Key, least, -1 * negatedMost);
            }

            Affine[] sides = cell.Sides();
            return below[^1].In(cell) is Affine cost && cube.Cut(sides) is Polytope widened
                ? new(cell.Value, sides, widened.Vertices, cost + payment.CostIn(cell, zero), bounds)
                : null;
        }
    }

    // The leader's costs, less those that the payment stands for.
    private Entry[] OwnCosts(Cluster part, List<int> members, DualPayment payment)
    {
        Dictionary<int, double> followers =
            ParametricFollower.CostsOf(layout, part).ToDictionary(cost => cost.Column, cost => cost.Value);
        return [.. from member in members
                   let rest = links.CostOf(member) + (payment.Factor * followers.GetValueOrDefault(member))
                   where Math.Abs(rest) > Tolerance.Rounding * Math.Abs(links.CostOf(member))
                   select new Entry(member, rest)];
    }

    private bool IsLeadersColumn(int member) =>
        layout.Quantities[member] is { Role: Role.Variable } column && column.Lower < column.Upper
            && !kkt.IsFollowers(layout.OriginalOf(member));
}
