namespace Bilevel.Methods;

/// <summary>The spots at which a follower replies as it does in one cell, with some of its capacities exceeded.</summary>
/// <param name="Exceeded">Those capacities.</param>
/// <param name="Sides">Normalised functions that are not negative at those spots.</param>
internal sealed record Stretch(Capacity[] Exceeded, Affine[] Sides)
{
    /// <summary>The cell itself, and one for each set of capacities whose corners it reaches.</summary>
    /// <param name="sides">Those of the cell.</param>
    /// <param name="shape">What they leave of the box up to the corners.</param>
    /// <param name="capacities">Those of the follower.</param>
    public static List<Stretch> Of(Affine[] sides, Polytope shape, Capacity[] capacities)
    {
        List<Capacity[]> sets = [[]];
        Capacity[] reached = Array.FindAll(capacities, capacity => capacity.IsReached);
        foreach (Capacity capacity in reached.Where(own => !shape.Vertices.AreBelow(own.Excess, -Tolerance.CellMargin)))
        {
            sets.AddRange(sets.ConvertAll(set => (Capacity[])[.. set, capacity]));
        }

        return sets.ConvertAll(set => new Stretch(set, [
            .. set.Length == 0 ? sides : sides.Select(side => AtCorners(side, set).Normalised()),
            .. reached.Select(own => ((set.Contains(own) ? 1 : -1) * own.Excess) + Tolerance.CellMargin)]));
    }

    /// <summary>What a function of the cell's spots is here.</summary>
    public Affine Of(Affine function) => AtCorners(function, Exceeded);

    /// <summary>What the cell's positions are here.</summary>
    public short[] Of(short[] positions)
    {
        short[] moved = Exceeded.Length == 0 ? positions : [.. positions];
        foreach (var (_, _, offer, own, _, _) in Exceeded)
        {
            (moved[offer], moved[own]) = (positions[own], positions[offer]);
        }

        return moved;
    }

    private static Affine AtCorners(Affine function, Capacity[] capacities)
    {
        foreach (Capacity capacity in capacities)
        {
            function = capacity.AtCorner(function);
        }

        return function;
    }
}
