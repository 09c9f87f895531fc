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
    private readonly Capacity[] capacities;
    private readonly Limits limits;
    private readonly ParametricFollower follower;
    private readonly ReplyCells search;

    // The part of the cube that is cut into cells.
    private readonly Polytope box;

    // The links that the part is in, as places among the family's.
    private readonly int[] touched;

    // The leader's rows within the part, which the follower does not see.
    private readonly Quantity[] restrictions;

    // For each link that is touched, then for each restriction, and last for the leader's cost.
    private readonly FormLimits[] forms;
    private readonly List<Piece> pieces = [];
    private readonly List<short[]> positions = [];
    private Queue<Cell>? cells;

    private PieceFinder(
        Cluster part, LeaderAxes axes, int[] rows, FollowerView view, Polytope box, KktSystem kkt, Links links, Limits limits)
    {
        (this.axes, capacities, this.box, this.limits) = (axes, view.Capacities, box, limits);
        restrictions = FollowerView.RestrictionsOf(part, links.Layout, kkt);
        ILookup<int, Entry> activities = (from member in view.Members from entry in links.Of(member) select (member, entry))
            .ToLookup(own => own.entry.Column, own => new Entry(own.member, own.entry.Value));
        touched = [.. Enumerable.Range(0, rows.Length)
            .Where(place => activities.Contains(rows[place]) || view.InLinks.ContainsKey(rows[place]))];
        follower = new(view, axes, limits with { Bytes = 0 });
        (Entry[] Terms, OtherTerms Other)[] sums =
        [
            .. from place in touched
               select (activities[rows[place]].ToArray(), view.InLinks.GetValueOrDefault(rows[place], OtherTerms.None)),
            .. restrictions.Select(row => (row.Terms!, OtherTerms.None)),
            ([.. view.Members.Select(member => new Entry(member, links.CostOf(member)))], view.InCost),
        ];
        forms = [.. sums.Select((sum, index) => new FormLimits(sum.Terms, sum.Other, index, follower, axes))];
        search = new(follower, Array.ConvertAll(forms, form => form.InReply), box, limits);
    }

    /// <summary>Null until it is done.</summary>
    public Listing? Result { get; private set; }

    /// <summary>The linear programs solved so far.</summary>
    public long Iterations => follower.Iterations;

    /// <summary>Null if the part has no <see cref="FollowerView"/>.</summary>
    /// <param name="part">One of a family.</param>
    /// <param name="axes">Those of the family.</param>
    /// <param name="rows">The linking rows that count, in order.</param>
    /// <param name="kkt">The whole system.</param>
    /// <param name="links">Those of the layout.</param>
    /// <param name="limits">The deadline, the meter, and the memory for the cells.</param>
    public static PieceFinder? For(Cluster part, LeaderAxes axes, int[] rows, KktSystem kkt, Links links, Limits limits) =>
        FollowerView.Of(part, axes, links, kkt) is FollowerView view
        && axes.Cube.Within([.. view.Capacities.Select(capacity => -1 * capacity.Excess)]) is Polytope box
            ? new(part, axes, rows, view, box, kkt, links, limits)
            : null;

    /// <summary>False if the pieces cannot be listed.</summary>
    public bool Step()
    {
        limits.Deadline.ThrowIfPassed();
        if (!search.IsDone)
        {
            return search.Step();
        }

        Cell cell = (cells ??= new(search.Cells)).Dequeue();
        Affine[] sides = cell.Sides();
        if (Within(box, sides) is not Polytope widened || !Stretch.Of(sides, widened, capacities).TrueForAll(Describes))
        {
            return false;
        }

        Result = cells.Count > 0 || pieces.Count == 0 ? null : new([.. pieces], new([.. positions]));
        return cells.Count > 0 || Result is not null;

        bool Describes(Stretch stretch) =>
            (box == axes.Domain && stretch.Exceeded.Length == 0 ? widened : Within(axes.Domain, stretch.Sides))
                is not Polytope shape
            || AddPiece(cell, stretch, shape);
    }

    public void Dispose() => follower.Dispose();

    private Polytope? Within(Polytope shape, Affine[] sides)
    {
        limits.Meter.Charge(sides.Length * shape.CutEffort);
        return shape.Within(sides);
    }

    // Adds none if the restrictions leave nothing of the shape. False if a form has no limit.
    private bool AddPiece(Cell cell, Stretch stretch, Polytope shape)
    {
        limits.Meter.Charge(PieceEffort);
        if (Allowed(cell, stretch) is not List<Affine> allowed)
        {
            return false;
        }

        allowed.RemoveAll(side => shape.Vertices.AreBelow(-1 * side, 0));
        if ((allowed.Count == 0 ? shape : Within(shape, [.. allowed])) is not Polytope rest)
        {
            return true;
        }

        var bounds = new Affine[2 * touched.Length];
        for (int index = 0; index < touched.Length; index++)
        {
            FormLimits form = forms[index];
            if (form.Below(1, cell, stretch) is not Affine least || form.Below(-1, cell, stretch) is not Affine negated)
            {
                return false;
            }

            (bounds[2 * index], bounds[(2 * index) + 1]) = (least, -1 * negated);
        }

        if (forms[^1].Below(1, cell, stretch) is not Affine cost)
        {
            return false;
        }

        positions.Add(stretch.Of(cell.Positions));
        pieces.Add(new(
            stretch.Of(cell.Value),
            new([.. stretch.Sides, .. allowed], axes.Count),
            rest.Outline(Tolerance.CellOutline),
            cost,
            touched,
            new(bounds, axes.Count)));
        return true;
    }

    // Normalised functions that are not negative wherever some reply meets the restrictions; null if a form has no limit.
    private List<Affine>? Allowed(Cell cell, Stretch stretch)
    {
        List<Affine> sides = [];
        foreach (var (place, row) in restrictions.Index())
        {
            foreach (var (sign, limit) in new[] { (1, row.Upper), (-1, -row.Lower) }.Where(side => double.IsFinite(side.Item2)))
            {
                if (forms[touched.Length + place].Below(sign, cell, stretch) is not Affine least)
                {
                    return null;
                }

                Affine room = (-1 * least) + (limit + (Tolerance.Tie * (least.Size + Math.Abs(limit))));
                sides.Add(room.Normalised() + Tolerance.CellMargin);
            }
        }

        return sides;
    }
}
