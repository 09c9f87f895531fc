using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Planes = System.Runtime.Intrinsics.Vector128<int>;

namespace Bilevel.Methods;

/// <summary>
/// A convex polytope in the unit cube of at most three dimensions, by its vertices and the planes that each lies on. Cutting it
/// keeps the vertices on one side and adds one on each edge that is crossed (Motzkin et al. 1953). A vertex on the cut counts
/// as inside, so each has as many planes as there are dimensions, and two share an edge exactly if they share all but one.
/// </summary>
internal sealed class Polytope
{
    // Up to so many vertices are worked on in the stack.
    private const int FewVertices = 64;

    // By vertex: the numbers of its planes. The lanes beyond the dimensions are the same for all.
    private readonly Planes[] planes;
    private readonly int nextPlane;

    private Polytope(int dimensions, ReadOnlySpan<Spot> vertices, Planes[] planes, int nextPlane) =>
        (Dimensions, Vertices, this.planes, this.nextPlane) = (dimensions, new(vertices), planes, nextPlane);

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
            Array.ConvertAll(corners, corner => Vector128.Create(corner & 1, 2 + ((corner >> 1) & 1), 4 + (corner >> 2), -1)),
            nextPlane: 6);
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
    public Polytope? Cut(in Affine side)
    {
        var (least, most) = Vertices.RangeOf(side);
        return least >= -Tolerance.OnPlane ? this : most <= Tolerance.OnPlane ? null : CutThrough(side);
    }

    // All bits are set in the lanes of those planes that the other vertex has too.
    private static Planes Shared(Planes own, Planes other) =>
        Vector128.Equals(own, other) | Vector128.Equals(own, Vector128.Shuffle(other, Vector128.Create(1, 2, 0, 3)))
            | Vector128.Equals(own, Vector128.Shuffle(other, Vector128.Create(2, 0, 1, 3)));

    [SkipLocalsInit]
    private Polytope CutThrough(in Affine side)
    {
        int size = planes.Length, room = (1 + Spot.MostDimensions) * size;
        bool isFew = size <= FewVertices;
        Span<double> heights = isFew ? stackalloc double[FewVertices] : Kernel.NewVector(size);
        for (int first = 0; first < size; first += Kernel.Width)
        {
            Kernel.Store(Vertices.ValuesOf(side, first), heights, first);
        }

        // The vertices that stay come first, and those that are cut off last.
        Span<int> order = isFew ? stackalloc int[FewVertices] : new int[size];
        int kept = 0;
        for (int vertex = 0; vertex < size; vertex++)
        {
            order[kept] = order[size - 1 - (vertex - kept)] = vertex;
            kept += heights[vertex] >= -Tolerance.OnPlane ? 1 : 0;
        }

        Span<Spot> spots = isFew ? stackalloc Spot[(1 + Spot.MostDimensions) * FewVertices] : new Spot[room];
        Span<Planes> newPlanes = isFew ? stackalloc Planes[(1 + Spot.MostDimensions) * FewVertices] : new Planes[room];
        for (int place = 0; place < kept; place++)
        {
            (spots[place], newPlanes[place]) = (Vertices[order[place]], planes[order[place]]);
        }

        int count = kept;
        foreach (int outer in order[kept..size])
        {
            for (int place = 0; place < kept; place++)
            {
                Planes edge = Shared(newPlanes[place], planes[outer]);
                if (BitOperations.PopCount(edge.ExtractMostSignificantBits()) < Planes.Count - 1)
                {
                    continue;
                }

                // Only rounding gives a vertex more edges than dimensions. The uncut shape holds the true one.
                if (count == room)
                {
                    return this;
                }

                double height = heights[order[place]];
                double share = height <= Tolerance.OnPlane ? 0 : height / (height - heights[outer]);
                newPlanes[count] = Vector128.ConditionalSelect(edge, newPlanes[place], Vector128.Create(nextPlane));
                spots[count++] = (share * Vertices[outer]) + ((1 - share) * spots[place]);
            }
        }

        return new(Dimensions, spots[..count], newPlanes[..count].ToArray(), nextPlane + 1);
    }
}
