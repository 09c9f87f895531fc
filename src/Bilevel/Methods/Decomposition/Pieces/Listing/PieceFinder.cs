using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>The pieces of one follower, and the positions of its pairs in each.</summary>
internal sealed record Listing(Piece[] Pieces, PositionTable Positions)
{
    public long Bytes => Positions.Bytes + Pieces.Sum(piece => piece.Bytes);
}

/// <summary>Lists the pieces of a family whose followers see a few columns of the leader, and only in their rows.</summary>
/// <param name="axes">Those columns, by their originals.</param>
/// <param name="rows">The linking rows that count, in order.</param>
/// <param name="kkt">The whole system.</param>
/// <param name="links">Those of the layout.</param>
/// <param name="limits">The deadline and the meter.</param>
internal sealed class PieceFinder(List<int> axes, int[] rows, KktSystem kkt, Links links, Limits limits)
{
    private const int PieceEffort = 3000;

    private readonly PartLayout layout = links.Layout;
    private long iterations;

    public List<int> Axes => axes;

    public int[] Rows => rows;

    public Polytope Cube { get; } = Polytope.Cube(axes.Count);

    /// <summary>The linear programs solved so far.</summary>
    public long Iterations => iterations;

    /// <summary>Null if the family does not qualify.</summary>
    public static PieceFinder? For(Family family, int mostAxes, KktSystem kkt, Links links, Limits limits)
    {
        PartLayout layout = links.Layout;
        List<int> members = [.. family.Parts.SelectMany(part => part.Members)];
        List<int> axes = [.. members.Where(IsLeadersColumn).Select(layout.OriginalOf).Distinct()];
        return axes.Count <= mostAxes && axes.TrueForAll(IsRange) && members.TrueForAll(IsPlain)
            ? new(axes, [.. links.Touching(members.Concat(family.Members)).Except(family.Members)], kkt, links, limits)
            : null;

        bool IsLeadersColumn(int member) =>
            layout.Quantities[member] is { Role: Role.Variable } column && column.Lower < column.Upper
                && !kkt.IsFollowers(layout.OriginalOf(member));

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
    public Affine ValueOf(int column) => layout.Quantities[column] is var own
        ? new(own.Lower, Spot.Along(axes.IndexOf(column), own.Upper - own.Lower))
        : default;

    /// <summary>The pieces of one of the family's parts, or null if they cannot be listed. Any thread may ask.</summary>
    public Listing? ListingOf(Cluster part)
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
        int[] touched = Array.ConvertAll(activities, form => form.Key);
        Spot zero = axes.Index().Aggregate(default(Spot), (sum, axis) => layout.Quantities[axis.Item] is var own
            ? sum + Spot.Along(axis.Index, -own.Lower / (own.Upper - own.Lower))
            : sum);
        using var follower = new ParametricFollower(layout, part, members, axes, limits);
        Entry[][] forms =
            [.. activities.Select(form => follower.Scaled([.. form])), follower.Scaled(OwnCosts(part, members, payment))];
        Minorants[] below = [.. forms.Select((form, index) => new Minorants(follower, form, index, 1))];
        Minorants[] above = [.. forms.Select((form, index) => new Minorants(follower, form, index, -1))];
        List<Cell>? cells = new ReplyCells(follower, forms, Cube, limits).Find();
        Piece[]? pieces = cells?.Select(Describe).TakeWhile(piece => piece is not null).OfType<Piece>().ToArray();
        Interlocked.Add(ref iterations, follower.Iterations);
        return cells is not null && pieces!.Length == cells.Count
            ? new(pieces, new([.. cells.Select(cell => cell.Positions)]))
            : null;

        Piece? Describe(Cell cell)
        {
            limits.Deadline.ThrowIfPassed();
            var bounds = new Affine[2 * touched.Length];
            for (int index = 0; index < touched.Length; index++)
            {
                if (below[index].In(cell) is not Affine least || above[index].In(cell) is not Affine negatedMost)
                {
                    return null;
                }

                (bounds[2 * index], bounds[(2 * index) + 1]) = (least, -1 * negatedMost);
            }

            Affine[] sides = cell.Sides();
            limits.Meter.Charge(PieceEffort + (sides.Length * cell.Shape!.CutEffort));
            return below[^1].In(cell) is Affine cost && Cube.Within(sides) is Polytope widened
                ? new(
                    cell.Value,
                    new(sides, axes.Count),
                    widened.Outline(Tolerance.CellOutline),
                    cost + payment.CostIn(cell, zero),
                    touched,
                    new(bounds, axes.Count))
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
}
