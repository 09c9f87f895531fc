using System.Numerics;
using System.Runtime.CompilerServices;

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

    // By vertex: a bit for each of its planes.
    private readonly UInt128[] planes;

    private Polytope(int dimensions, ReadOnlySpan<Spot> vertices, UInt128[] planes) =>
        (Dimensions, Vertices, this.planes) = (dimensions, new(vertices), planes);

    public int Dimensions { get; }

    public Spots Vertices { get; }

    public long Bytes => 72 + Vertices.Bytes + (16L * planes.Length);

    /// <summary>A point inside it.</summary>
    public Spot Centre =>
        1.0 / Vertices.Count * Enumerable.Range(0, Vertices.Count).Aggregate(default(Spot), (sum, own) => sum + Vertices[own]);

    public static Polytope Cube(int dimensions)
    {
        int[] corners = [.. Enumerable.Range(0, 1 << dimensions)];
        return new(
            dimensions,
            Array.ConvertAll(corners, corner => new Spot(corner & 1, (corner >> 1) & 1, corner >> 2)),
            Array.ConvertAll(corners, corner => (UInt128)(corner | ((corners[^1] - corner) << dimensions))));
    }

    /// <summary>What is left after a cut by each of some sides.</summary>
    public Polytope? Cut(Affine[] sides)
    {
        Polytope? rest = this;
        foreach (ref readonly Affine side in sides.AsSpan())
        {
            rest = rest?.Cut(side);
        }

        return rest;
    }

    /// <summary>
    /// What is left where a normalised function is not negative: itself if that is all, and null if it has no volume.
    /// </summary>
    /// <exception cref="OverflowException">It has too many vertices.</exception>
    public Polytope? Cut(in Affine side)
    {
        var (least, most) = Vertices.RangeOf(side);
        return least >= -Tolerance.OnPlane ? this : most <= Tolerance.OnPlane ? null : CutThrough(side);
    }

    private static int Count(UInt128 bits) => BitOperations.PopCount((ulong)bits) + BitOperations.PopCount((ulong)(bits >> 64));

    [SkipLocalsInit]
    private Polytope CutThrough(in Affine side)
    {
        Span<double> heights = stackalloc double[MostVertices];
        for (int first = 0; first < Vertices.Count; first += Kernel.Width)
        {
            Kernel.Store(Vertices.ValuesOf(side, first), heights, first);
        }

        // The vertices that stay come first, and those that are cut off last.
        Span<int> order = stackalloc int[MostVertices];
        UInt128 used = 0;
        int kept = 0;
        for (int vertex = 0; vertex < planes.Length; vertex++)
        {
            order[kept] = order[planes.Length - 1 - (vertex - kept)] = vertex;
            kept += heights[vertex] >= -Tolerance.OnPlane ? 1 : 0;
            used |= planes[vertex];
        }

        Span<Spot> spots = stackalloc Spot[MostVertices];
        Span<UInt128> newPlanes = stackalloc UInt128[MostVertices];
        for (int place = 0; place < kept; place++)
        {
            (spots[place], newPlanes[place]) = (Vertices[order[place]], planes[order[place]]);
        }

        UInt128 plane = checked(used + 1) & ~used;
        int count = kept;
        foreach (int outer in order[kept..planes.Length])
        {
            for (int place = 0; place < kept; place++)
            {
                UInt128 edge = planes[outer] & newPlanes[place];
                if (Count(edge) >= Dimensions - 1)
                {
                    double height = heights[order[place]];
                    double share = height <= Tolerance.OnPlane ? 0 : height / (height - heights[outer]);
                    newPlanes[count < MostVertices ? count : throw new OverflowException()] = edge | plane;
                    spots[count++] = (share * Vertices[outer]) + ((1 - share) * spots[place]);
                }
            }
        }

        return new(Dimensions, spots[..count], newPlanes[..count].ToArray());
    }
}
