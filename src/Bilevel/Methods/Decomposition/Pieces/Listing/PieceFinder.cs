using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>The pieces of one follower, and the positions of its pairs in each.</summary>
internal sealed record Listing(Piece[] Pieces, PositionTable Positions)
{
    public long Bytes { get; } = Positions.Bytes + Pieces.Sum(piece => piece.Bytes);
}

/// <summary>Lists the pieces of one follower, step by step: first its cells, and then what each means to the leader.</summary>
internal sealed class PieceFinder : IDisposable
{
    private const int PieceEffort = 3000;

    private readonly LeaderAxes axes;
    private readonly DualPayment payment;
    private readonly Limits limits;
    private readonly ParametricFollower follower;
    private readonly ReplyCells search;
    private readonly int[] touched;

    // For each link that is touched, and last for the leader's cost.
    private readonly Minorants[] below;
    private readonly Minorants[] above;
    private readonly List<Piece> pieces = [];
    private List<Cell>? cells;

    private PieceFinder(
        Cluster part, List<int> members, LeaderAxes axes, int[] rows, DualPayment payment, Links links, Limits limits)
    {
        (this.axes, this.payment, this.limits) = (axes, payment, limits);
        var activities = (from member in members
                          from entry in links.Of(member, rows)
                          group new Entry(member, entry.Value) by entry.Column).ToArray();
        touched = Array.ConvertAll(activities, form => form.Key);
        follower = new(links.Layout, part, members, axes.Columns, limits with { Bytes = 0 });
        Entry[][] forms =
            [.. activities.Select(form => follower.Scaled([.. form])), follower.Scaled(OwnCosts(part, members, links))];
        below = [.. forms.Select((form, index) => new Minorants(follower, form, index, 1))];
        above = [.. forms.Select((form, index) => new Minorants(follower, form, index, -1))];
        search = new(follower, forms, axes.Cube, limits);
    }

    /// <summary>Null until it is done.</summary>
    public Listing? Result { get; private set; }

    /// <summary>The linear programs solved so far.</summary>
    public long Iterations => follower.Iterations;

    /// <summary>Null if the leader's interest in the part's duals rules out a list.</summary>
    /// <param name="part">One of a family.</param>
    /// <param name="axes">Those of the family.</param>
    /// <param name="rows">The linking rows that count, in order.</param>
    /// <param name="kkt">The whole system.</param>
    /// <param name="links">Those of the layout.</param>
    /// <param name="limits">The deadline, the meter, and the memory for the cells.</param>
    public static PieceFinder? For(Cluster part, LeaderAxes axes, int[] rows, KktSystem kkt, Links links, Limits limits)
    {
        return DualPayment.Of(part, links, kkt) is DualPayment payment && (payment.Factor == 0 || axes.HoldZero)
            ? new(part, part.Members.FindAll(IsPrimal), axes, rows, payment, links, limits)
            : null;

        bool IsPrimal(int member) => links.Layout.Quantities[member].Role is var role
            && (role == Role.Variable || (role == Role.Row && member < kkt.Quantities.Count));
    }

    /// <summary>False if the pieces cannot be listed.</summary>
    public bool Step()
    {
        limits.Deadline.ThrowIfPassed();
        if (!search.IsDone)
        {
            return search.Step();
        }

        cells ??= search.Cells;
        if (Describe(cells[pieces.Count]) is not Piece piece)
        {
            return false;
        }

        pieces.Add(piece);
        Result = pieces.Count < cells.Count ? null : new([.. pieces], new([.. cells.Select(cell => cell.Positions)]));
        return true;
    }

    public void Dispose() => follower.Dispose();

    private Piece? Describe(Cell cell)
    {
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
        if (below[^1].In(cell) is not Affine cost || axes.Cube.Within(sides) is not Polytope widened)
        {
            return null;
        }

        Spots outline = widened.Outline(Tolerance.CellOutline);
        cost += payment.CostIn(cell, axes.Zero);
        return new(cell.Value, new(sides, axes.Count), outline, cost, touched, new(bounds, axes.Count));
    }

    // The leader's costs, less those that the payment stands for.
    private Entry[] OwnCosts(Cluster part, List<int> members, Links links)
    {
        Dictionary<int, double> followers =
            ParametricFollower.CostsOf(links.Layout, part).ToDictionary(cost => cost.Column, cost => cost.Value);
        return [.. from member in members
                   let rest = links.CostOf(member) + (payment.Factor * followers.GetValueOrDefault(member))
                   where Math.Abs(rest) > Tolerance.Rounding * Math.Abs(links.CostOf(member))
                   select new Entry(member, rest)];
    }
}
