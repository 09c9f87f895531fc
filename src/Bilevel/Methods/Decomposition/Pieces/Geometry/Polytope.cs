using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bilevel.Methods;

/// <summary>What a cut leaves of a shape.</summary>
internal enum Remainder
{
    Nothing,
    Some,
    All,
}

/// <summary>
/// A convex polytope in the unit cube, by its vertices and edges. Cutting it keeps the vertices on one side and adds one on each
/// edge that is crossed (Motzkin et al. 1953).
/// <para>
/// A vertex on the cut counts as inside. So each lies on as many planes as there are dimensions, and has one edge that leaves
/// each of them. The new edges are found by walking round the faces, with no look at coordinates, so that rounding cannot break
/// this structure (Sugihara 1994).
/// </para>
/// </summary>
internal sealed class Polytope
{
    // Up to so many vertices are worked on in the stack.
    private const int FewVertices = 256;

    // Vertex by vertex, with room for more.
    private Edge[] edges;
    private int nextPlane;

    private Polytope(Spots vertices, Edge[] edges, int nextPlane) =>
        (Vertices, this.edges, this.nextPlane) = (vertices, edges, nextPlane);

    public Spots Vertices { get; private set; }

    public long Bytes => 72 + Vertices.Bytes + (8L * edges.Length);

    /// <summary>Of one cut, in a meter's units.</summary>
    public long CutEffort => 200 + (8L * Vertices.Count * Degree);

    /// <summary>A point inside it.</summary>
    public Spot Centre =>
        1.0 / Vertices.Count * Enumerable.Range(0, Vertices.Count).Aggregate(default(Spot), (sum, own) => sum + Vertices[own]);

    private int Degree => Vertices.Dimensions;

    public static Polytope Cube(int dimensions) => new(
        Spots.Corners(dimensions),
        [.. from corner in Enumerable.Range(0, 1 << dimensions)
            from axis in Enumerable.Range(0, dimensions)
            select new Edge((2 * axis) + ((corner >> axis) & 1), corner ^ (1 << axis), axis)],
        nextPlane: 2 * dimensions);

    /// <param name="room">For how many vertices.</param>
    public Polytope Copy(int room)
    {
        var own = new Edge[room * Degree];
        edges.AsSpan(0, Vertices.Count * Degree).CopyTo(own);
        return new(Vertices.Copy(room), own, nextPlane);
    }

    /// <summary>
    /// The part where no normalised function of some is negative: itself if that is all, and null if it has no volume.
    /// </summary>
    public Polytope? Within(params ReadOnlySpan<Affine> sides)
    {
        Polytope rest = Copy(2 * Vertices.Count);
        foreach (ref readonly Affine side in sides)
        {
            if (rest.Cut(side) == Remainder.Nothing)
            {
                return null;
            }
        }

        return rest.nextPlane == nextPlane ? this : rest.Copy(rest.Vertices.Count);
    }

    /// <summary>Some of the vertices, such that each of the others has one of them within the distance.</summary>
    public Spots Outline(double distance)
    {
        bool[] isCovered = new bool[Vertices.Count];
        List<int> dropped = [];
        Stack<int> near = [];
        for (int vertex = 0; vertex < isCovered.Length; vertex++)
        {
            if (isCovered[vertex])
            {
                dropped.Add(vertex);
                continue;
            }

            for (near.Push(vertex); near.TryPop(out int own);)
            {
                for (int lane = 0; lane < Degree; lane++)
                {
                    int end = EdgeOf(own, lane).End;
                    if (end > vertex && !isCovered[end] && Vertices.Distance(vertex, end) <= distance)
                    {
                        isCovered[end] = true;
                        near.Push(end);
                    }
                }
            }
        }

        Spots outline = Vertices.Copy(Vertices.Count).Without([.. dropped]);
        return outline.Copy(outline.Count);
    }

    /// <summary>Cuts off where a normalised function is negative, unless that would leave no volume.</summary>
    [SkipLocalsInit]
    public Remainder Cut(in Affine side)
    {
        int size = Vertices.Count;
        Span<double> heights = size <= FewVertices ? stackalloc double[FewVertices] : Kernel.NewVector(size);
        Span<int> outers = size <= FewVertices ? stackalloc int[FewVertices] : new int[size];
        var (count, hasVolume) = (0, false);
        for (int first = 0; first < size; first += Kernel.Width)
        {
            Vector512<double> values = Vertices.ValuesOf(side, first);
            Kernel.Store(values, heights, first);
            hasVolume |= Vector512.GreaterThanAny(values, Vector512.Create(Tolerance.OnPlane));
            for (ulong lanes = Vertices.LanesBelow(values, first, -Tolerance.OnPlane); lanes != 0; lanes &= lanes - 1)
            {
                outers[count++] = first + BitOperations.TrailingZeroCount(lanes);
            }
        }

        if (count == 0 || !hasVolume)
        {
            return count == 0 ? Remainder.All : Remainder.Nothing;
        }

        AddCrossings(outers[..count], heights);
        JoinCrossings(outers[..count], size);
        Remove(outers[..count]);
        nextPlane++;
        return Remainder.Some;
    }

    // Puts a new vertex on each edge that is crossed, with the outer end's lanes. Both ends then lead to it.
    private void AddCrossings(ReadOnlySpan<int> outers, ReadOnlySpan<double> heights)
    {
        foreach (int outer in outers)
        {
            if ((Vertices.Count + Degree) * Degree > edges.Length)
            {
                Polytope larger = Copy(2 * Vertices.Count);
                (Vertices, edges) = (larger.Vertices, larger.edges);
            }

            for (int lane = 0; lane < Degree; lane++)
            {
                ref Edge edge = ref EdgeOf(outer, lane);
                if (heights[edge.End] is var height && height >= -Tolerance.OnPlane)
                {
                    int added = Vertices.Count;
                    double share = height <= Tolerance.OnPlane ? 0 : height / (height - heights[outer]);
                    Vertices = Vertices.Append(edge.End, outer, share);
                    Attach(added, lane, new(nextPlane, edge.End, edge.LaneAtEnd));
                    edge = new(edge.Plane, added, lane);
                }
            }
        }
    }

    // Two edges of an outer vertex span a face. If one is crossed, the new edge ends where that face comes back across the cut.
    private void JoinCrossings(ReadOnlySpan<int> outers, int firstAdded)
    {
        foreach (int outer in outers)
        {
            for (int back = 0; back < Degree; back++)
            {
                int added = EdgeOf(outer, back).End;
                for (int ahead = 0; ahead < Degree && added >= firstAdded; ahead++)
                {
                    if (ahead != back)
                    {
                        EdgeOf(added, ahead) = Around(outer, back, ahead, firstAdded);
                    }
                }
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private Edge Around(int vertex, int back, int ahead, int firstAdded)
    {
        Edge edge = EdgeOf(vertex, ahead);
        int left = edge.Plane;
        for (; edge.End < firstAdded; edge = EdgeOf(vertex, ahead))
        {
            int plane = EdgeOf(vertex, back).Plane;
            (vertex, back, ahead) = (edge.End, edge.LaneAtEnd, 0);
            for (int lane = 1; lane < Degree; lane++)
            {
                ahead += EdgeOf(vertex, lane).Plane == plane ? lane : 0;
            }
        }

        return new(left, edge.End, back);
    }

    // The last vertex takes the place of each. They are in order, and no other leads to them.
    private void Remove(ReadOnlySpan<int> outers)
    {
        for (int index = outers.Length - 1, last = Vertices.Count - 1; index >= 0; index--, last--)
        {
            for (int lane = 0; lane < Degree && outers[index] < last; lane++)
            {
                Attach(outers[index], lane, EdgeOf(last, lane));
            }
        }

        Vertices = Vertices.Without(outers);
    }

    // Gives a vertex an edge, and turns the edge's other end to it.
    [MethodImpl(Kernel.Inline)]
    private void Attach(int vertex, int lane, Edge edge)
    {
        EdgeOf(vertex, lane) = edge;
        ref Edge opposite = ref EdgeOf(edge.End, edge.LaneAtEnd);
        opposite = new(opposite.Plane, vertex, lane);
    }

    [MethodImpl(Kernel.Inline)]
    private ref Edge EdgeOf(int vertex, int lane) => ref edges[(vertex * Degree) + lane];

    // Of a vertex: the plane that it leaves, the vertex that it leads to, and its lane among that one's edges.
    private readonly struct Edge(int plane, int end, int laneAtEnd)
    {
        private readonly int way = (end << 3) | laneAtEnd;

        public int Plane => plane;

        public int End => way >> 3;

        public int LaneAtEnd => way & 7;
    }
}
