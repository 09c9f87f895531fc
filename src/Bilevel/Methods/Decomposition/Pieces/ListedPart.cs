using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// One part, or a family that shares the leader's columns, whose followers' replies are listed once and for all. It is solved by
/// branching on the leader's ranges, best bound first and with no linear program: see <see cref="LeaderRegion"/>.
/// <para>
/// The regions cover the leader's cube whatever the prices are, and wait on <see cref="RegionShelves"/> with their last bounds.
/// So only those near the optimum are looked at again, or split further.
/// </para>
/// </summary>
internal sealed class ListedPart : Part
{
    private readonly Limits limits;
    private readonly PieceList list;
    private readonly PositionTable[] positions;
    private readonly SteppedAxis[] stepped;

    // Null if the followers see quantities.
    private readonly PriceMixtures? priced;

    // By pair: its follower, and its place among that one's pairs.
    private readonly (int Follower, int Pair)[] homes;
    private readonly RegionShelves shelves;

    // The regions that the present search has bounded, by their bounds under the decisions.
    private readonly PriorityQueue<Bounded, double> open = new();
    private List<Literal>? applied;
    private (double Value, Spot Spot, int[]? Pieces) best;

    /// <param name="links">The linking rows, in order.</param>
    /// <param name="parts">One for each follower.</param>
    /// <param name="listings">By follower.</param>
    /// <param name="shared">The piece of the leader's shared columns.</param>
    /// <param name="axes">Those of the cube.</param>
    /// <param name="stepped">Those on which decisions are taken, in the order of their choices.</param>
    /// <param name="limits">The deadline and the meter.</param>
    public ListedPart(
        int[] links, List<Cluster> parts, Listing[] listings, Piece shared, LeaderAxes axes, SteppedAxis[] stepped, Limits limits)
        : base(
            links,
            [.. parts.SelectMany(part => part.Pairs).Order(), .. stepped.Select(axis => axis.Choice)],
            parts.Sum(part => part.Pairs.Count),
            limits.Meter)
    {
        (this.limits, this.stepped) = (limits, stepped);
        list = new([.. listings.Select(own => own.Pieces), [shared]], links.Length);
        positions = Array.ConvertAll(listings, own => own.Positions);
        homes = [.. from part in parts.Index()
                    from pair in part.Item.Pairs.Index()
                    orderby pair.Item
                    select (part.Index, pair.Index)];
        shelves = new(new(list, axes.Domain, [.. Enumerable.Range(0, list.Count)]), links.Length, list.Ranges, limits.Meter);
        Bytes = listings.Sum(own => own.Bytes);
        priced = axes.ArePrices ? new(list, stepped, axes.Domain, limits.Meter) : null;
        PriceCount = stepped.Count(axis => axis is RangeAxis);
    }

    public override int PriceCount { get; }

    protected override long BytesOfPositions => sizeof(int) * positions.Length;

    public override Disagreement? DisagreementIn(List<(Proposal Proposal, double Weight)> used) =>
        priced is null ? base.DisagreementIn(used) : priced.DisagreementIn(used);

    protected override double Search(double[] prices, double tolerance)
    {
        (list.Prices, WasPaused) = (prices, false);
        ApplyDecisions();
        double size = list.Size;
        best = (Best - (Tolerance.Rounding * size), default, null);
        shelves.TurnTo(prices);
        double bound = Explore(double.IsFinite(tolerance) ? tolerance : 0);
        foreach (var (bounded, _) in open.UnorderedItems)
        {
            shelves.Put(bounded.Region, bounded.LeastOfAll);
        }

        open.Clear();
        if (best.Pieces is int[] pieces)
        {
            Add(Propose(pieces, best.Spot), prices);
        }

        return bound - (Tolerance.Tie * size);
    }

    private void ApplyDecisions()
    {
        if (applied == Required)
        {
            return;
        }

        applied = Required;
        Array.Clear(list.IsRuledOut);
        foreach (var (place, axis) in stepped.Index())
        {
            axis.Restrict(Required.Where(decision => decision.Choice == PairCount + place));
        }

        shelves.Restore();
        foreach (Literal decision in Required.Where(decision => decision.Choice < PairCount))
        {
            var (follower, pair) = homes[decision.Choice];
            int start = list.Starts[follower], count = list.Starts[follower + 1] - start;
            limits.Meter.Charge(LookEffort * count);
            for (int piece = 0; piece < count; piece++)
            {
                list.IsRuledOut[start + piece] |= positions[follower][piece, pair] > 0 != decision.IsLowerBound;
            }
        }
    }

    // Returns the bound.
    private double Explore(double tolerance)
    {
        Predicate<LeaderRegion> isRuledOut = IsRuledOut;
        for (double leastDone = double.PositiveInfinity; ;)
        {
            var (ofShelved, ofOpen) = (shelves.Bound, open.TryPeek(out _, out double fresh) ? fresh : double.PositiveInfinity);
            double least = Math.Min(ofShelved, ofOpen);
            if (least >= best.Value - tolerance || (WasPaused = limits.Meter.IsTurnOver))
            {
                return Math.Min(least, leastDone);
            }

            if (ofShelved < ofOpen)
            {
                if (shelves.Take(isRuledOut) is LeaderRegion region)
                {
                    Open(region, ofShelved);
                }
            }
            else if (open.Dequeue() is Bounded next && !Splits(next, ofOpen))
            {
                shelves.Put(next.Region, next.LeastOfAll);
                leastDone = Math.Min(leastDone, ofOpen);
            }
        }
    }

    private bool IsRuledOut(LeaderRegion region)
    {
        foreach (SteppedAxis axis in Required.Count > 0 ? stepped : [])
        {
            limits.Meter.Charge(region.BoundEffort / 2);
            if (axis.RulesOut(region.Shape))
            {
                return true;
            }
        }

        return false;
    }

    private void Open(LeaderRegion region, double known)
    {
        var (least, at, leastOfAll) = region.Bound();
        limits.Meter.Charge(region.BoundEffort);
        open.Enqueue(new(region, at, leastOfAll), Math.Max(known, least));
    }

    // False if the region stays as it is: a point meets its bound, or rounding has spoilt its shape.
    private bool Splits(Bounded bounded, double bound)
    {
        var (region, at, _) = bounded;
        limits.Deadline.ThrowIfPassed();
        limits.Meter.Charge(region.SplitEffort);
        if (PartsOf(region, at) is not LeaderRegion[] parts)
        {
            return false;
        }

        Array.ForEach(parts, part => Open(part, IsRuledOut(part) ? double.PositiveInfinity : bound));
        Bytes += parts.Sum(part => part.Bytes) - region.Bytes;
        return true;
    }

    private LeaderRegion[]? PartsOf(LeaderRegion region, Spot at)
    {
        SteppedAxis? broken =
            stepped.Length == 0 ? null : stepped.Where(axis => axis.Around(at) is not null).MaxBy(axis => axis.IsCoarse);
        LeaderRegion[]? parts = null;
        if (broken is not { IsCoarse: true })
        {
            Rivals[] rivals = region.RivalsAt(at);
            if (broken is null)
            {
                NotePoint(rivals, at);
            }

            parts = Array.TrueForAll(rivals, own => own.IsSettled) ? null : region.Split(rivals);
        }

        return parts ?? broken?.Around(at)!.SelectMany(region.Within).ToArray();
    }

    private void NotePoint(Rivals[] rivals, Spot spot)
    {
        double value = 0;
        foreach (Rivals own in rivals)
        {
            if (!own.IsSettled && (own.Other < 0 || list.IsRuledOut[own.Other] || !list[own.Other].Contains(spot)))
            {
                return;
            }

            value += list.ValueOf(own.Likeliest).At(spot);
        }

        best = value < best.Value ? (value, spot, Array.ConvertAll(rivals, own => own.Likeliest)) : best;
    }

    private ListedProposal Propose(int[] pieces, Spot spot)
    {
        var (cost, activities) = (0.0, new double[Links.Length]);
        foreach (int piece in pieces)
        {
            cost += list[piece].Cost.At(spot);
            foreach (var (place, link) in list[piece].Links.Index())
            {
                activities[link] += list[piece].BestActivity(place, list.Prices).At(spot);
            }
        }

        return new(cost, activities, PositionOf, spot, pieces);

        double PositionOf(int choice)
        {
            if (choice >= PairCount)
            {
                return stepped[choice - PairCount].ValueAt(spot);
            }

            var (follower, pair) = homes[choice];
            double position = positions[follower][pieces[follower] - list.Starts[follower], pair];

            // A list over prices has the sides exchanged. Its mixtures take a pair's dual side if any of their pieces needs it.
            return priced is null ? position : position > 0 ? -1 : Tolerance.Rounding;
        }
    }

    private readonly record struct Bounded(LeaderRegion Region, Spot At, double LeastOfAll);
}
