using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Bilevel.Methods;

/// <summary>
/// A convex part of the leader's cube, with the pieces of each follower that may apply in it. A point of it is a spot and one
/// piece of each follower that contains the spot.
/// <para>
/// Give each follower the least of its pieces' values, wherever those apply. The sum is concave, so its least value is at a
/// vertex, and that bounds all points. The bound is met if the cheapest pieces contain that vertex. If one does not, the region
/// is split by the plane on which the follower is indifferent between it and the piece that does, so each half loses one of the
/// two.
/// </para>
/// <para>Cells that only touch stay together in a thin region, since the leader may want one reply from each side.</para>
/// </summary>
/// <param name="list">All pieces.</param>
/// <param name="shape">The part of the cube.</param>
/// <param name="pieces">In order, and at least one of each follower.</param>
internal sealed class LeaderRegion(PieceList list, Polytope shape, int[] pieces)
{
    public Polytope Shape => shape;

    /// <summary>Of <see cref="Bound"/>, in a meter's units.</summary>
    public long BoundEffort => 100 + (pieces.Length * (10 + (shape.Vertices.Bytes / 64)));

    /// <summary>Of finding the rivals and splitting, in a meter's units.</summary>
    public long SplitEffort => (2 * shape.CutEffort) + (pieces.Length * (80 + (shape.Vertices.Bytes / 16)));

    public long Bytes => 100 + shape.Bytes + (4L * pieces.Length);

    /// <summary>The bound at the list's prices with its vertex, and a bound that holds for the ruled-out pieces too.</summary>
    public (double Least, Spot At, double LeastOfAll) Bound()
    {
        var (least, at, leastOfAll) = (double.PositiveInfinity, shape.Vertices[0], double.PositiveInfinity);
        for (int first = 0; first < shape.Vertices.Count; first += Lanes.Count)
        {
            var (ofAllowed, ofAll) = SumsAt(first);
            leastOfAll = Math.Min(leastOfAll, Kernel.Least(ofAll));
            if (Kernel.Least(ofAllowed) is double lowest && lowest < least)
            {
                (least, at) = (lowest, shape.Vertices[first + Vector512.IndexOf(ofAllowed, lowest)]);
            }
        }

        return (least, at, leastOfAll);
    }

    /// <summary>For each follower, which of its pieces compete at a spot. The bound must be finite.</summary>
    public Rivals[] RivalsAt(Spot spot)
    {
        var rivals = new Rivals[list.Followers];
        for (int start = 0, end, follower = 0; start < pieces.Length; start = end)
        {
            end = EndOfFollower(start);
            rivals[follower++] = RivalsAmong(pieces.AsSpan(start..end), spot);
        }

        return rivals;
    }

    /// <summary>
    /// Smaller regions with the same points, or null if rounding leaves nothing to cut off. One of the rivals must be off its
    /// cell.
    /// </summary>
    public LeaderRegion[]? Split(Rivals[] rivals)
    {
        var (cheapest, other, _) = rivals.MaxBy(own => own.Excess);
        if (other >= 0)
        {
            return [.. HalfOf(cheapest, other), .. HalfOf(other, cheapest)];
        }

        Polytope? rest = shape;
        foreach (Rivals lone in rivals.Where(own => own is { Other: < 0, Excess: > 0 }))
        {
            rest = rest?.Within(list[lone.Cheapest].Sides.ToArray());
        }

        return rest is null ? [] : rest == shape ? null : Keeping(rest, piece => !list[piece].Misses(rest));
    }

    /// <summary>What is left of it where a normalised function is not negative, if anything.</summary>
    public LeaderRegion[] Within(Affine side) =>
        shape.Within(side) is Polytope rest ? Keeping(rest, piece => !list[piece].Misses(rest)) : [];

    private int EndOfFollower(int start)
    {
        int end = start + 1, next = list.Starts[list.FollowerOf(pieces[start]) + 1];
        while (end < pieces.Length && pieces[end] < next)
        {
            end++;
        }

        return end;
    }

    // At a group of vertices.
    private (Lanes OfAllowed, Lanes OfAll) SumsAt(int first)
    {
        Lanes ofAllowed = Lanes.Zero, ofAll = Lanes.Zero;
        for (int place = 0, follower = 1; place < pieces.Length; follower++)
        {
            Lanes allowed = Vector512.Create(double.PositiveInfinity), all = allowed;
            for (int next = list.Starts[follower]; place < pieces.Length && pieces[place] < next; place++)
            {
                Lanes values = shape.Vertices.ValuesOf(list.ValueOf(pieces[place]), first);
                all = Vector512.MinNative(all, values);
                allowed = list.IsRuledOut[pieces[place]] ? allowed : Vector512.MinNative(allowed, values);
            }

            (ofAllowed, ofAll) = (ofAllowed + allowed, ofAll + all);
        }

        return (ofAllowed, ofAll);
    }

    private Rivals RivalsAmong(ReadOnlySpan<int> own, Spot spot)
    {
        var (cheapest, least) = (-1, double.PositiveInfinity);
        foreach (int piece in own)
        {
            (cheapest, least) = ValueAt(piece, spot) is var value && value < least ? (piece, value) : (cheapest, least);
        }

        if (list[cheapest].Contains(spot))
        {
            return new(cheapest, Other: -1, Excess: -1);
        }

        var (other, greatest) = (-1, double.NegativeInfinity);
        foreach (int piece in own)
        {
            double value = list[piece].Value.At(spot);
            (other, greatest) = value > greatest && piece != cheapest ? (piece, value) : (other, greatest);
        }

        return new(cheapest, other, other < 0 ? double.PositiveInfinity : ValueAt(other, spot) - least);
    }

    private double ValueAt(int piece, Spot spot) => list.IsRuledOut[piece] ? double.MaxValue : list.ValueOf(piece).At(spot);

    // Each of the follower's pieces that lies on one side of the plane goes to that half alone, which is widened to hold it.
    private LeaderRegion[] HalfOf(int own, int rival)
    {
        Affine side = (list[own].Value - list[rival].Value).Normalised();
        var (follower, reach) = (list.FollowerOf(own), 0.0);
        foreach (int piece in pieces)
        {
            if (list.FollowerOf(piece) == follower && RangeOver(piece) is var range && SideOf(piece, range) > 0)
            {
                reach = Math.Min(reach, range.Least);
            }
        }

        reach -= Tolerance.CellMargin;
        return shape.Within(side + -reach) is not Polytope half ? [] : Keeping(half, piece =>
        {
            var range = RangeOver(piece);
            return (list.FollowerOf(piece) != follower || SideOf(piece, range) >= 0)
                && (range.Least >= reach || (range.Most >= reach && !list[piece].Misses(half)));
        });

        (double Least, double Most) RangeOver(int piece) => list[piece].RangeOf(side, steepness: 1);

        // The other half sees the opposite range, and so the opposite side.
        int SideOf(int piece, (double Least, double Most) range) =>
            piece == own ? 1
            : piece == rival ? -1
            : (range.Least >= -Tolerance.Negligible ? 1 : 0) - (range.Most <= Tolerance.Negligible ? 1 : 0);
    }

    // The region of a smaller shape, unless some follower has no piece left there.
    private LeaderRegion[] Keeping(Polytope part, Predicate<int> mayApply)
    {
        int[] kept = Array.FindAll(pieces, mayApply);
        int followers = 0;
        for (int place = 0; place < kept.Length; place++)
        {
            followers += place == 0 || list.FollowerOf(kept[place]) != list.FollowerOf(kept[place - 1]) ? 1 : 0;
        }

        return followers == list.Followers ? [new(list, part, kept)] : [];
    }
}
