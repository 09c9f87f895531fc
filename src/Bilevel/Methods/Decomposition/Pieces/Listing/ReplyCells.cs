namespace Bilevel.Methods;

/// <summary>
/// Cuts the leader's cube into the cells on which a follower's value is linear, by outer approximation (Benson 1998).
/// <para>
/// The value is the greatest of the dual objectives. Each dual solution found so far has the cell where it is the greatest of
/// those. If at each vertex of that cell some reply is complementary to it, then by convexity it is optimal in all of the cell.
/// Its own basis mostly gives those replies. Any other vertex takes an LP, and gives a new dual solution, whose cell is cut out
/// of the others.
/// </para>
/// </summary>
/// <param name="follower">The follower.</param>
/// <param name="forms">Those that each cell is to have.</param>
/// <param name="cube">That of the leader.</param>
/// <param name="limits">The deadline, the meter, and the memory for the shapes.</param>
internal sealed class ReplyCells(ParametricFollower follower, Entry[][] forms, Polytope cube, Limits limits)
{
    private const int MostCells = 20_000;

    // Of comparing two cells.
    private const long LookEffort = 60;

    private readonly List<Cell> cells = [];
    private readonly Queue<Cell> near = [];

    // Cutting a settled cell leaves it settled. The newest goes first, since it is near the engine's basis.
    private readonly Stack<Cell> unsettled = [];

    // Of the shapes, as they were when new.
    private long bytes;

    public bool IsDone => cells.Count > 0 && unsettled.Count == 0;

    public List<Cell> Cells => cells.FindAll(cell => cell.Shape is not null);

    /// <summary>False if the follower has no reply somewhere, if rounding blurs the cells, or if there are too many.</summary>
    public bool Step()
    {
        int known = cells.Count;
        bool goesOn = known == 0 ? Begins() : Settles(unsettled.Pop());
        cells[known..].ForEach(unsettled.Push);
        return goesOn;
    }

    private bool Begins()
    {
        if (follower.IsDwarfed || follower.Reply(cube.Centre) is not Affine first)
        {
            return false;
        }

        cells.Add(follower.CellOf(first, cube.Centre, forms));
        cells[0].Shape = NewShape();
        return true;
    }

    private bool Settles(Cell cell)
    {
        List<Spot> asked = [];
        while (cell.VertexInDoubt(asked) is Spot vertex)
        {
            limits.Deadline.ThrowIfPassed();
            asked.Add(vertex);
            if (follower.Reply(vertex) is not Affine value || cells.Count > MostCells || bytes > limits.Bytes)
            {
                return false;
            }

            if (follower.DistanceFrom(cell.Positions) > Tolerance.Primal && !Accommodates(cell, value, vertex))
            {
                return false;
            }
        }

        return true;
    }

    // Whether some cell has the last reply, which is off this one's sides. That is a new cell if the reply's duals are better.
    private bool Accommodates(Cell cell, Affine value, Spot vertex)
    {
        Affine lead = value - cell.Value;
        bool isListed = Has(cell) || (IsOnBorder(vertex, lead, value.Size) && cell.Neighbours.Exists(Has));
        if (lead.At(vertex) <= (isListed ? Tolerance.Tie : Tolerance.Rounding) * value.Size)
        {
            return isListed;
        }

        Insert(follower.CellOf(value, vertex, forms), cell);
        bytes += cells[^1].Shape?.Bytes ?? 0;
        return isListed || cells[^1].Shape is not null;

        bool Has(Cell own) => own.Shape is not null && follower.DistanceFrom(own.Positions) <= Tolerance.BlurredVertex;
    }

    // Where a reply changes steeply, the rounding of a vertex takes it far. Two costs that nearly tie have no such sharp border.
    private static bool IsOnBorder(Spot vertex, Affine lead, double size) =>
        Math.Abs(lead.At(vertex)) + (Tolerance.Rounding * size) <= Tolerance.CellMargin * lead.Slope.Length;

    // The new cell is convex, so those that it overlaps are connected.
    private void Insert(Cell added, Cell overlapped)
    {
        cells.Add(added);
        (added.Shape, added.ComparedWith, overlapped.ComparedWith) = (NewShape(), added, added);
        for (near.Enqueue(overlapped); near.TryDequeue(out Cell? other);)
        {
            if (!Divide(added, other))
            {
                continue;
            }

            other.Neighbours.RemoveAll(neighbour => neighbour.Shape is null);
            foreach (Cell neighbour in other.Neighbours)
            {
                if (neighbour.ComparedWith != added)
                {
                    neighbour.ComparedWith = added;
                    near.Enqueue(neighbour);
                }
            }
        }
    }

    // Gives each of two cells its side of the plane between them, and tells whether the old one has lost by that.
    private bool Divide(Cell added, Cell old)
    {
        limits.Meter.Charge(LookEffort);
        Affine lead = (added.Value - old.Value).Normalised();
        Polytope before = old.Shape!;
        if (before.Vertices.AreBelow(lead, -Tolerance.CellMargin))
        {
            return false;
        }

        limits.Meter.Charge(2 * before.CutEffort);
        Remainder left = before.Cut(-1 * lead);
        old.Shape = left == Remainder.Nothing ? null : before;
        added.Shape = added.Shape?.Cut(lead) == Remainder.Nothing ? null : added.Shape;
        added.Neighbours.Add(old);
        old.Neighbours.Add(added);
        return left != Remainder.All;
    }

    private Polytope NewShape() => cube.Copy(room: 4 * cube.Vertices.Count);
}
