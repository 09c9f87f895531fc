using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>The replies of one part in one cell, with the cost and each activity held between affine functions.</summary>
/// <param name="Positions">By pair of the part.</param>
/// <param name="Sides">Of its cell.</param>
/// <param name="Cost">Nowhere above the cost.</param>
/// <param name="Activities">For each link that it has: the link's place, and functions below and above its activity.</param>
internal sealed record Piece(double[] Positions, Affine[] Sides, Affine Cost, (int Link, Affine Least, Affine Most)[] Activities);

/// <summary>
/// Lists the pieces of the parts whose followers see at most three columns of the leader, and only in their rows.
/// </summary>
internal sealed class PieceFinder(KktSystem kkt, Links links, Limits limits)
{
    private const int MostCells = 1000;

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
    public Piece[]? PiecesOf(Cluster part, List<int> axes, int[] rows)
    {
        if (DualPayment.Of(part, links, kkt) is not DualPayment payment
            || (payment.Factor != 0 && axes.Exists(axis => layout.Quantities[axis] is { Lower: > 0 } or { Upper: < 0 })))
        {
            return null;
        }

        List<int> members = part.Members.FindAll(member =>
            layout.Quantities[member].Role == Role.Variable
                || (layout.Quantities[member].Role == Role.Row && member < kkt.Quantities.Count));
        Entry[] cost = [.. members.Select(member => new Entry(member, links.CostOf(member))).Where(entry => entry.Value != 0)];
        var forms = (from member in members
                     from entry in links.Of(member, rows)
                     group new Entry(member, entry.Value) by entry.Column into form
                     select (Link: form.Key, Form: form.ToArray())).ToArray();
        Spot zero = axes.Index().Aggregate(default(Spot), (sum, axis) => layout.Quantities[axis.Item] is var own
            ? sum + Spot.Along(axis.Index, -own.Lower / (own.Upper - own.Lower))
            : sum);
        using var follower = new ParametricFollower(layout, part, members, axes, limits);
        List<Cell>? cells = ReplyCells.Find(follower, axes.Count, MostCells, limits);
        Piece[]? pieces = cells?.Select(Describe).TakeWhile(piece => piece is not null).OfType<Piece>().ToArray();
        Iterations += follower.Iterations;
        return pieces?.Length == cells?.Count ? pieces : null;

        Piece? Describe(Cell cell)
        {
            Spot centre = cell.Shape.Centre;
            var activities =
                Array.ConvertAll(forms, own => (own.Link, Least: Least(own.Form, 1), Most: -1 * Least(own.Form, -1)));
            return Least(cost, 1) is Affine least && activities.All(own => own.Least is not null && own.Most is not null)
                ? new(
                    cell.Positions,
                    ReplyCells.SidesOf(cell, cells),
                    least + payment.CostAt(cell.Value.At(zero), cell.Value.Size),
                    Array.ConvertAll(activities, own => (own.Link, own.Least!.Value, own.Most!.Value)))
                : null;

            Affine? Least(Entry[] form, int sign) =>
                form.Length == 0
                    ? default(Affine)
                    : follower.Minorant(new AffineForm(0, form).Times(sign).Entries, cell.Positions, centre);
        }
    }

    private bool IsLeadersColumn(int member) =>
        layout.Quantities[member] is { Role: Role.Variable } column && column.Lower < column.Upper
            && !kkt.IsFollowers(layout.OriginalOf(member));
}
