namespace Bilevel.Methods;

/// <summary>The replies of one follower in one cell, with the cost and each activity held between affine functions.</summary>
/// <param name="Value">The follower's own objective, which in the cell is greater than that of any other piece.</param>
/// <param name="Sides">Normalised functions that are not negative in the cell. They are widened against rounding.</param>
/// <param name="Outline">Each vertex of the widened cell is within <see cref="Tolerance.CellOutline"/> of one of these.</param>
/// <param name="Cost">Nowhere in the cell above the cost.</param>
/// <param name="Links">Those that the follower has, as places among those of the part.</param>
/// <param name="Activities">For each of those: a function below its activity, and then one above it.</param>
internal sealed record Piece(Affine Value, AffineList Sides, Spots Outline, Affine Cost, int[] Links, AffineList Activities)
{
    public long Bytes => 260 + Sides.Bytes + Outline.Bytes + Activities.Bytes;

    /// <summary>Of the two functions for one of its links, the one that the price pays more for.</summary>
    public Affine BestActivity(int place, double[] prices) => Activities[(2 * place) + (prices[Links[place]] > 0 ? 1 : 0)];

    /// <summary>Limits on a function in the widened cell.</summary>
    /// <param name="function">The function.</param>
    /// <param name="steepness">At least the length of its slope.</param>
    public (double Least, double Most) RangeOf(in Affine function, double steepness)
    {
        var (least, most) = Outline.RangeOf(function);
        return (least - (Tolerance.CellOutline * steepness), most + (Tolerance.CellOutline * steepness));
    }

    public bool Contains(Spot spot)
    {
        for (int side = 0; side < Sides.Count; side++)
        {
            if (Sides[side].At(spot) < -10 * Tolerance.OnPlane)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether one of its sides shows that it has no point in common with a shape.</summary>
    public bool Misses(Polytope shape)
    {
        for (int side = 0; side < Sides.Count; side++)
        {
            if (shape.Vertices.AreBelow(Sides[side], 0))
            {
                return true;
            }
        }

        return false;
    }
}
