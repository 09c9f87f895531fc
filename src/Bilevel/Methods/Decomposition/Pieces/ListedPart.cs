using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// One part, or a family that shares the leader's columns, whose followers' replies are listed once and for all. It is solved by
/// branching on the leader's ranges, best bound first and with no linear program: see <see cref="LeaderRegion"/>.
/// <para>
/// The regions cover the leader's cube whatever the prices are. Each is shelved with its last bound, which the
/// <see cref="ActivityRanges"/> carry over to other prices. So only those near the optimum are looked at again, or split further.
/// </para>
/// </summary>
internal sealed class ListedPart : Part
{
    private readonly Limits limits;
    private readonly PieceList list;
    private readonly PositionTable[] positions;
    private readonly WholeAxis[] wholes;

    // By pair: its follower, and its place among that one's pairs.
    private readonly (int Follower, int Pair)[] homes;
    private readonly List<Shelf> shelves;

    // The regions that the present search has bounded, by their bounds under the decisions.
    private readonly PriorityQueue<Bounded, double> open = new();
    private List<Literal>? applied;
    private (double Value, Spot Spot, int[]? Pieces) best;

    /// <param name="links">The linking rows, in order.</param>
    /// <param name="parts">One for each follower.</param>
    /// <param name="listings">By follower.</param>
    /// <param name="shared">The piece of the leader's shared columns.</param>
    /// <param name="domain">The part of the cube that is within the leader's bounds.</param>
    /// <param name="wholes">The cube's integer axes, in the order of their choices.</param>
    /// <param name="limits">The deadline and the meter.</param>
    public ListedPart(
        int[] links, List<Cluster> parts, Listing[] listings, Piece shared, Polytope domain, WholeAxis[] wholes, Limits limits)
        : base(
            links,
            [.. parts.SelectMany(part => part.Pairs).Order(), .. wholes.Select(axis => axis.Choice)],
            parts.Sum(part => part.Pairs.Count),
            limits.Meter)
    {
        (this.limits, this.wholes) = (limits, wholes);
        list = new([.. listings.Select(own => own.Pieces), [shared]], links.Length);
        positions = Array.ConvertAll(listings, own => own.Positions);
        homes = [.. from part in parts.Index()
                    from pair in part.Item.Pairs.Index()
                    orderby pair.Item
                    select (part.Index, pair.Index)];
        shelves = [new(new double[links.Length])];
        shelves[0].Regions.Enqueue(new(list, domain, [.. Enumerable.Range(0, list.Count)]), double.NegativeInfinity);
        Bytes = listings.Sum(own => own.Bytes);
    }

    protected override long BytesOfPositions => sizeof(int) * positions.Length;

    protected override double Search(double[] prices, double tolerance)
    {
        (list.Prices, WasPaused) = (prices, false);
        ApplyDecisions();
        double size = list.Size;
        best = (Best - (Tolerance.Rounding * size), default, null);
        var shelf = new Shelf(prices);
        double bound = Explore(shelf);
        foreach (var (bounded, _) in open.UnorderedItems)
        {
            shelf.Regions.Enqueue(bounded.Region, bounded.LeastOfAll);
        }

        open.Clear();
        shelves.Add(shelf);
        shelves.RemoveAll(own => own.Regions.Count == 0);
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
        foreach (var (place, axis) in wholes.Index())
        {
            axis.Restrict(Required.Where(decision => decision.Choice == PairCount + place));
        }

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

    // Returns the bound. Regions that are done with go to the shelf.
    private double Explore(Shelf done)
    {
        var shelved = new PriorityQueue<(Shelf Shelf, double Change), double>(
            from shelf in shelves
            let change = list.Ranges.LeastChange(shelf.Prices, list.Prices)
            select ((shelf, change), shelf.Bound + change));
        limits.Meter.Charge(LookEffort * (10L + Links.Length) * shelves.Count);
        for (double leastDone = double.PositiveInfinity; ;)
        {
            double ofShelved = shelved.TryPeek(out var top, out double carried) ? carried : double.PositiveInfinity;
            double ofOpen = open.TryPeek(out _, out double fresh) ? fresh : double.PositiveInfinity;
            double least = Math.Min(ofShelved, ofOpen);
            if (least >= best.Value || (WasPaused = limits.Meter.IsTurnOver))
            {
                return Math.Min(least, leastDone);
            }

            if (ofShelved < ofOpen)
            {
                Open(top.Shelf.Regions.Dequeue(), ofShelved);
                shelved.DequeueEnqueue(top, top.Shelf.Bound + top.Change);
            }
            else if (open.Dequeue() is Bounded next && !Splits(next, ofOpen))
            {
                done.Regions.Enqueue(next.Region, next.LeastOfAll);
                leastDone = Math.Min(leastDone, ofOpen);
            }
        }
    }

    private void Open(LeaderRegion region, double known)
    {
        var (least, at, leastOfAll) = region.Bound();
        limits.Meter.Charge(region.BoundEffort);
        bool isRuledOut = wholes.Length > 0 && Array.Exists(wholes, axis => axis.RulesOut(region.Shape));
        open.Enqueue(new(region, at, leastOfAll), isRuledOut ? double.PositiveInfinity : Math.Max(known, least));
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

        Array.ForEach(parts, part => Open(part, bound));
        Bytes += parts.Sum(part => part.Bytes) - region.Bytes;
        return true;
    }

    private LeaderRegion[]? PartsOf(LeaderRegion region, Spot at)
    {
        WholeAxis? broken =
            wholes.Length == 0 ? null : wholes.Where(axis => axis.Around(at) is not null).MaxBy(axis => axis.IsCoarse);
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

    private Proposal Propose(int[] pieces, Spot spot)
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

        return new(cost, activities, PositionOf, IsRay: false);

        double PositionOf(int choice)
        {
            if (choice >= PairCount)
            {
                return wholes[choice - PairCount].ValueAt(spot);
            }

            var (follower, pair) = homes[choice];
            return positions[follower][pieces[follower] - list.Starts[follower], pair];
        }
    }

    private readonly record struct Bounded(LeaderRegion Region, Spot At, double LeastOfAll);

    // Regions by their bounds at the same prices, which hold whatever is decided.
    private sealed record Shelf(double[] Prices)
    {
        public PriorityQueue<LeaderRegion, double> Regions { get; } = new();

        public double Bound => Regions.TryPeek(out _, out double bound) ? bound : double.PositiveInfinity;
    }
}
