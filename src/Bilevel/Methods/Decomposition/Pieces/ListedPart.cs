using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// One part, or a family that shares the leader's columns, whose points are listed once and for all. The cells of its followers
/// are laid over each other. In each region of that overlay the value is affine, so its least is at a vertex, and no linear
/// program has to be solved again. Cells that only touch have a region too, since the leader may want one reply from each side.
/// </summary>
internal sealed class ListedPart : Part
{
    private const int BytesPerRegion = 40;
    private const int BytesPerVertex = 24;

    // The efforts of comparing a region's box with a cell's, and of cutting the region by the cell.
    private const int BoxEffort = 4;
    private const int CutEffort = 700;

    private readonly Meter meter;

    // By follower. The leader's shared columns are one more, with a single piece.
    private readonly Piece[][] pieces;

    // By choice: its follower, and its place among that one's pairs.
    private readonly (int Follower, int Pair)[] homes;

    // By follower and piece: the value at the last prices, with an infinite constant if a decision rules the piece out.
    private readonly Affine[][] values;
    private readonly Region[] regions;

    private ListedPart(int[] links, List<Cluster> parts, Piece[][] pieces, Region[] regions, Meter meter)
        : base(links, [.. parts.SelectMany(part => part.Pairs).Order()], parts.Sum(part => part.Pairs.Count), meter)
    {
        (this.pieces, this.regions, this.meter) = (pieces, regions, meter);
        homes = [.. from part in parts.Index()
                    from pair in part.Item.Pairs.Index()
                    orderby pair.Item
                    select (part.Index, pair.Index)];
        values = Array.ConvertAll(pieces, own => new Affine[own.Length]);
        Bytes = regions.Sum(region => BytesOf(region.Vertices.Length, pieces.Length));
    }

    /// <summary>Null if the overlay takes more than the limits' bytes.</summary>
    /// <param name="links">The linking rows, in order.</param>
    /// <param name="parts">One for each follower.</param>
    /// <param name="pieces">By follower, and perhaps one more for the shared columns.</param>
    /// <param name="dimensions">Of the leader's cube.</param>
    /// <param name="limits">The time, and the memory for this part.</param>
    public static ListedPart? Overlay(int[] links, List<Cluster> parts, Piece[][] pieces, int dimensions, Limits limits)
    {
        List<Region> regions = [];
        short[] chosen = new short[pieces.Length];
        long bytes = 0;
        Polytope cube = Polytope.Cube(dimensions);
        Extent[][] extents =
            [.. pieces.Select(own => Array.ConvertAll(own, piece => (Within(cube, piece.Sides) ?? cube).Extent))];
        Lay(cube, 0);
        return bytes <= limits.Bytes ? new(links, parts, pieces, [.. regions], limits.Meter) : null;

        void Lay(Polytope shape, int follower)
        {
            if (follower == pieces.Length)
            {
                regions.Add(new([.. chosen], shape.Vertices));
                bytes += BytesOf(shape.Vertices.Length, pieces.Length);
                return;
            }

            limits.Deadline.ThrowIfPassed();
            limits.Meter.Charge(BoxEffort * pieces[follower].Length);
            Extent extent = shape.Extent;
            for (short piece = 0; piece < pieces[follower].Length && bytes <= limits.Bytes; piece++)
            {
                if (extent.Misses(extents[follower][piece]))
                {
                    continue;
                }

                limits.Meter.Charge(CutEffort);
                if (Within(shape, pieces[follower][piece].Sides) is Polytope common)
                {
                    chosen[follower] = piece;
                    Lay(common, follower + 1);
                }
            }
        }
    }

    protected override double Search(double[] prices, double tolerance)
    {
        double size = PricePieces(prices);
        var (least, best, at) = (double.PositiveInfinity, -1, default(Spot));
        for (int index = 0; index < regions.Length; index++)
        {
            var (chosen, vertices) = regions[index];
            Affine sum = default;
            for (int follower = 0; follower < chosen.Length; follower++)
            {
                sum += values[follower][chosen[follower]];
            }

            foreach (Spot vertex in vertices)
            {
                (least, best, at) = sum.At(vertex) is var value && value < least ? (value, index, vertex) : (least, best, at);
            }
        }

        meter.Charge(LookEffort * (pieces.Length + 8L) * regions.Length);
        if (least < Best - (Tolerance.Rounding * size))
        {
            Add(Propose(regions[best].Pieces, at, prices), prices);
        }

        return least - (Tolerance.Tie * size);
    }

    private static long BytesOf(int vertices, int followers) =>
        (2 * BytesPerRegion) + (BytesPerVertex * vertices) + (2 * followers);

    // Many cells miss a region, which one side shows without a cut.
    private static Polytope? Within(Polytope shape, Affine[] sides)
    {
        foreach (Affine side in sides)
        {
            if (shape.RangeOf(side).Most < -Tolerance.CellMargin)
            {
                return null;
            }
        }

        Polytope? common = shape;
        foreach (Affine side in sides)
        {
            common = common?.Cut(side + Tolerance.CellMargin);
        }

        return common;
    }

    // Returns a limit on the sizes of the terms of any value.
    private double PricePieces(double[] prices)
    {
        double size = 0;
        for (int follower = 0; follower < pieces.Length; follower++)
        {
            double largest = 0;
            foreach (var (index, piece) in pieces[follower].Index())
            {
                Affine value = piece.Cost;
                foreach (var (link, least, most) in piece.Activities)
                {
                    value -= prices[link] * (prices[link] > 0 ? most : least);
                }

                (values[follower][index], largest) = (value, Math.Max(largest, value.Size + piece.Cost.Size));
            }

            size += largest;
        }

        foreach (Literal decision in Required)
        {
            var (follower, pair) = homes[decision.Choice];
            for (int index = 0; index < pieces[follower].Length; index++)
            {
                bool isMet = pieces[follower][index].Positions[pair] > 0 == decision.IsLowerBound;
                values[follower][index] += isMet ? 0 : double.PositiveInfinity;
            }
        }

        return size;
    }

    private Proposal Propose(short[] chosen, Spot spot, double[] prices)
    {
        var (cost, activities) = (0.0, new double[Links.Length]);
        foreach (Piece piece in chosen.Select((index, follower) => pieces[follower][index]))
        {
            cost += piece.Cost.At(spot);
            Array.ForEach(piece.Activities, own =>
                activities[own.Link] += (prices[own.Link] > 0 ? own.Most : own.Least).At(spot));
        }

        double[] positions = Array.ConvertAll(homes, home => pieces[home.Follower][chosen[home.Follower]].Positions[home.Pair]);
        return new(cost, activities, positions, IsRay: false);
    }

    /// <param name="Pieces">By follower.</param>
    /// <param name="Vertices">Of what their cells have in common.</param>
    private readonly record struct Region(short[] Pieces, Spot[] Vertices);
}
