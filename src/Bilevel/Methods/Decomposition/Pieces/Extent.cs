namespace Bilevel.Methods;

/// <summary>A box, by two of its corners.</summary>
internal readonly record struct Extent(Spot Least, Spot Most)
{
    /// <summary>Whether another box is further away than rounding can explain.</summary>
    public bool Misses(in Extent other) =>
        (Apart(Least.X, other.Most.X) | Apart(Least.Y, other.Most.Y) | Apart(Least.Z, other.Most.Z))
        || (Apart(other.Least.X, Most.X) | Apart(other.Least.Y, Most.Y) | Apart(other.Least.Z, Most.Z));

    private static bool Apart(double above, double below) => above - below > Tolerance.CellMargin;
}
