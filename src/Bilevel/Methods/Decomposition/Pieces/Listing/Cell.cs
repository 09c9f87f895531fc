namespace Bilevel.Methods;

/// <summary>Where one dual solution of a follower is the best of those that have been found.</summary>
/// <param name="value">Its dual objective.</param>
/// <param name="error">What that may be too high by.</param>
/// <param name="positions">By pair, positive where its multiplier is. The replies in the cell are the points on those
/// sides.</param>
/// <param name="limits">From its <see cref="ParametricBasis"/>, if that is known.</param>
/// <param name="forms">Some linear forms of that basis's reply.</param>
internal sealed class Cell(Affine value, double error, short[] positions, Affine[]? limits, Affine[]? forms)
{
    public Affine Value { get; } = value;

    public double Error => error;

    public short[] Positions => positions;

    public Affine[]? Forms => forms;

    /// <summary>Null once other cells have covered it.</summary>
    public Polytope? Shape { get; set; }

    /// <summary>All cells that it shares a side with, and some that it once touched.</summary>
    public List<Cell> Neighbours { get; } = [];

    /// <summary>The last new cell that it has been compared with.</summary>
    public Cell? ComparedWith { get; set; }

    /// <summary>A vertex at which its basis gives no optimal reply, other than some that are settled; or null.</summary>
    public Spot? VertexInDoubt(List<Spot> settled)
    {
        for (int index = 0; index < Shape?.Vertices.Count; index++)
        {
            if (Shape.Vertices[index] is var vertex && !HasReplyAt(vertex) && !settled.Contains(vertex))
            {
                return vertex;
            }
        }

        return null;
    }

    /// <summary>Normalised functions that are not negative on it whatever rounding has done.</summary>
    public Affine[] Sides()
    {
        List<Affine> sides = [];
        foreach (Cell other in Neighbours)
        {
            Affine lead = Value - other.Value;
            int touching = other.Shape is null ? 0 : Shape!.Vertices.CountBelow(lead.Normalised(), Tolerance.CellMargin);
            if (touching >= Shape!.Vertices.Dimensions)
            {
                sides.Add((lead + (Tolerance.Tie * Value.Size)).Normalised() + Tolerance.CellMargin);
            }
        }

        return [.. sides];
    }

    private bool HasReplyAt(Spot spot)
    {
        foreach (ref readonly Affine limit in limits.AsSpan())
        {
            if (limit.At(spot) < 0)
            {
                return false;
            }
        }

        return limits is not null;
    }
}
