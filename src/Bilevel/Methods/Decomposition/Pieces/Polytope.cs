using System.Numerics;

namespace Bilevel.Methods;

/// <summary>
/// A convex polytope in the unit cube of at most three dimensions, by its vertices and the planes that each lies on. Cutting it
/// keeps the vertices on one side and adds one on each edge that is crossed (Motzkin et al. 1953). A vertex on the cut counts
/// as inside, so each has as many planes as there are dimensions, and two share an edge exactly if they share all but one.
/// </summary>
internal sealed class Polytope
{
    // With so many, there are fewer faces than bits.
    private const int MostVertices = 240;

    private readonly int dimensions;

    // By vertex: a bit for each of its planes.
    private readonly UInt128[] planes;

    private Polytope(int dimensions, Spot[] vertices, UInt128[] planes) =>
        (this.dimensions, Vertices, this.planes) = (dimensions, vertices, planes);

    public Spot[] Vertices { get; }

    /// <summary>A point inside it.</summary>
    public Spot Centre => 1.0 / Vertices.Length * Vertices.Aggregate((sum, vertex) => sum + vertex);

    public static Polytope Cube(int dimensions)
    {
        int[] corners = [.. Enumerable.Range(0, 1 << dimensions)];
        return new(
            dimensions,
            Array.ConvertAll(corners, corner => new Spot(corner & 1, (corner >> 1) & 1, corner >> 2)),
            Array.ConvertAll(corners, corner => (UInt128)(corner | ((corners[^1] - corner) << dimensions))));
    }

    /// <summary>The least and the greatest value of a function on it.</summary>
    public (double Least, double Most) RangeOf(in Affine function)
    {
        var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (Spot vertex in Vertices)
        {
            double value = function.At(vertex);
            (least, most) = (double.MinNative(least, value), double.MaxNative(most, value));
        }

        return (least, most);
    }

    /// <summary>
    /// What is left where a normalised function is not negative: itself if that is all, and null if it has no volume.
    /// </summary>
    /// <exception cref="OverflowException">It has too many vertices.</exception>
    public Polytope? Cut(in Affine side)
    {
        var (least, most) = RangeOf(side);
        if (least >= -Tolerance.OnPlane || most <= Tolerance.OnPlane)
        {
            return least >= -Tolerance.OnPlane ? this : null;
        }

        UInt128 used = 0;
        foreach (UInt128 own in planes)
        {
            used |= own;
        }

        UInt128 plane = checked(used + 1) & ~used;
        List<Spot> kept = new(Vertices.Length + 4);
        List<UInt128> keptPlanes = new(Vertices.Length + 4);
        for (int vertex = 0; vertex < Vertices.Length; vertex++)
        {
            double height = side.At(Vertices[vertex]);
            if (height >= -Tolerance.OnPlane)
            {
                kept.Add(Vertices[vertex]);
                keptPlanes.Add(planes[vertex]);
                continue;
            }

            for (int other = 0; other < Vertices.Length; other++)
            {
                UInt128 common = planes[vertex] & planes[other];
                if (Count(common) >= dimensions - 1 && side.At(Vertices[other]) is >= -Tolerance.OnPlane and double above)
                {
                    double share = above <= Tolerance.OnPlane ? 0 : above / (above - height);
                    kept.Add((share * Vertices[vertex]) + ((1 - share) * Vertices[other]));
                    keptPlanes.Add(common | plane);
                }
            }
        }

        return kept.Count <= MostVertices ? new(dimensions, [.. kept], [.. keptPlanes]) : throw new OverflowException();
    }

    private static int Count(UInt128 bits) => BitOperations.PopCount((ulong)bits) + BitOperations.PopCount((ulong)(bits >> 64));
}
