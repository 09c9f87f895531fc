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
    public (double Least, double Most) RangeOf(in Affine function) => function.RangeOver(Vertices);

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
    [SkipLocalsInit]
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
        Span<double> heights = stackalloc double[Vertices.Length];
        Span<int> inside = stackalloc int[Vertices.Length];
        int insideCount = 0;
        for (int vertex = 0; vertex < Vertices.Length; vertex++)
        {
            (heights[vertex], inside[insideCount]) = (side.At(Vertices[vertex]), vertex);
            insideCount += heights[vertex] >= -Tolerance.OnPlane ? 1 : 0;
        }

        // Each new vertex lies between one that is cut off and one that stays; a vertex that stays is both.
        Span<(int Outer, int Inner)> edges = stackalloc (int, int)[MostVertices];
        int count = 0;
        for (int vertex = 0; vertex < Vertices.Length; vertex++)
        {
            foreach (int other in heights[vertex] >= -Tolerance.OnPlane ? [vertex] : (ReadOnlySpan<int>)inside[..insideCount])
            {
                if (Count(planes[vertex] & planes[other]) >= dimensions - 1)
                {
                    edges[count < MostVertices ? count++ : throw new OverflowException()] = (vertex, other);
                }
            }
        }

        var cut = new Polytope(dimensions, new Spot[count], new UInt128[count]);
        for (int k = 0; k < count; k++)
        {
            var (outer, inner) = edges[k];
            double share = outer == inner || heights[inner] <= Tolerance.OnPlane
                ? 0
                : heights[inner] / (heights[inner] - heights[outer]);
            cut.Vertices[k] = (share * Vertices[outer]) + ((1 - share) * Vertices[inner]);
            cut.planes[k] = outer == inner ? planes[inner] : (planes[outer] & planes[inner]) | plane;
        }

        return cut;
    }

    private static int Count(UInt128 bits) => BitOperations.PopCount((ulong)bits) + BitOperations.PopCount((ulong)(bits >> 64));
}
