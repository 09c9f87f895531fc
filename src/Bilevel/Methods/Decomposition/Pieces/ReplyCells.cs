namespace Bilevel.Methods;

/// <summary>Where one dual solution of a follower is optimal.</summary>
/// <param name="Value">Its dual objective, and so the follower's value in the cell.</param>
/// <param name="Positions">By pair, positive where its multiplier is. The replies in the cell are the points on those
/// sides.</param>
/// <param name="Shape">The cell.</param>
internal sealed record Cell(Affine Value, double[] Positions, Polytope Shape);

/// <summary>
/// Cuts the leader's cube into the cells on which a follower's value is linear, by outer approximation (Benson 1998).
/// <para>
/// The value is the greatest of the dual objectives. Each dual solution found so far has the cell where it is the greatest of
/// those. If the reply at each vertex of that cell is complementary to it, then by convexity it is optimal in all of the cell.
/// Any other vertex gives a new dual solution, whose cell is cut out of the others.
/// </para>
/// </summary>
internal static class ReplyCells
{
    private const long CutEffort = 100;

    /// <summary>Null if the follower has no reply somewhere, if rounding blurs the cells, or if there are too many.</summary>
    public static List<Cell>? Find(ParametricFollower follower, int dimensions, int mostCells, Limits limits)
    {
        Polytope cube = Polytope.Cube(dimensions);
        if (follower.Reply(cube.Centre) is not Affine first)
        {
            return null;
        }

        // Cutting a settled cell leaves it settled, so they are taken in order.
        List<Cell?> cells = [new(first, follower.Positions(), cube)];
        for (int index = 0; index < cells.Count; index++)
        {
            HashSet<Spot> settled = [];
            while (cells[index] is Cell cell && Array.FindIndex(cell.Shape.Vertices, settled.Add) is >= 0 and int next)
            {
                limits.Deadline.ThrowIfPassed();
                Spot vertex = cell.Shape.Vertices[next];
                if (follower.Reply(vertex) is not Affine value || cells.Count > mostCells)
                {
                    return null;
                }

                double distance = follower.DistanceFrom(cell.Positions);
                if (distance > Tolerance.Primal && value.At(vertex) - cell.Value.At(vertex) > Tolerance.Tie * value.Size)
                {
                    limits.Meter.Charge(CutEffort * cells.Count);
                    Insert(cells, value, follower.Positions(), cube);
                }
                else if (distance > Tolerance.BlurredVertex)
                {
                    return null;
                }
            }
        }

        return [.. cells.OfType<Cell>()];
    }

    /// <summary>The sides of a cell, as normalised functions that are not negative on it whatever rounding has done.</summary>
    public static Affine[] SidesOf(Cell cell, List<Cell> cells) =>
    [
        .. from other in cells
           where !ReferenceEquals(other, cell)
           let lead = cell.Value - other.Value
           where cell.Shape.RangeOf(lead.Normalised()).Least <= Tolerance.CellMargin
           select (lead + (Tolerance.Tie * cell.Value.Size)).Normalised(),
    ];

    private static void Insert(List<Cell?> cells, Affine value, double[] positions, Polytope cube)
    {
        Polytope? shape = cube;
        for (int index = 0; index < cells.Count; index++)
        {
            if (cells[index] is Cell other)
            {
                Affine side = (value - other.Value).Normalised();
                shape = shape?.Cut(side);
                cells[index] = other.Shape.Cut(-1 * side) is Polytope rest ? other with { Shape = rest } : null;
            }
        }

        cells.Add(shape is null ? null : new(value, positions, shape));
    }
}
