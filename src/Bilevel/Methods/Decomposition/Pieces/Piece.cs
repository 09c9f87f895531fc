namespace Bilevel.Methods;

/// <summary>The replies of one follower in one cell, with the cost and each activity held between affine functions.</summary>
/// <param name="Value">The follower's own objective, which in the cell is greater than that of any other piece.</param>
/// <param name="Sides">Normalised functions that are not negative in the cell. They are widened against rounding.</param>
/// <param name="Vertices">Of the widened cell.</param>
/// <param name="Cost">Nowhere in the cell above the cost.</param>
/// <param name="Activities">One for each link that the follower has.</param>
internal sealed record Piece(Affine Value, Affine[] Sides, Spots Vertices, Affine Cost, LinkActivity[] Activities)
{
    public long Bytes => 220 + (32L * Sides.Length) + Vertices.Bytes + (72L * Activities.Length);

    public bool Contains(Spot spot)
    {
        foreach (ref readonly Affine side in Sides.AsSpan())
        {
            if (side.At(spot) < -10 * Tolerance.OnPlane)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether one of its sides shows that it has no point in common with a shape.</summary>
    public bool Misses(Polytope shape)
    {
        foreach (ref readonly Affine side in Sides.AsSpan())
        {
            if (shape.Vertices.AreBelow(side, 0))
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>Functions below and above a piece's activity in a link.</summary>
/// <param name="Link">A place among those of the part.</param>
/// <param name="Least">Below it.</param>
/// <param name="Most">Above it.</param>
internal readonly record struct LinkActivity(int Link, Affine Least, Affine Most)
{
    /// <summary>The one that a price pays more for.</summary>
    public Affine BestAt(double[] prices) => prices[Link] > 0 ? Most : Least;
}
