namespace Bilevel.Methods;

/// <summary>
/// The regions of a <see cref="ListedPart"/> that are not being looked at. Each is shelved with its last bound, which holds
/// whatever is decided, and which the <see cref="ActivityRanges"/> carry over to other prices.
/// </summary>
internal sealed class RegionShelves
{
    private const int ShelfEffort = 30;
    private const int PriceEffort = 3;
    private const int RegionEffort = 90;

    private readonly ActivityRanges ranges;
    private readonly Meter meter;

    // The last is that of the present prices.
    private readonly List<Shelf> shelves;

    // The others, by their least bounds at the present prices.
    private readonly PriorityQueue<(Shelf Shelf, double Change), double> earlier = new();
    private readonly List<(Shelf Shelf, LeaderRegion Region, double Bound)> setAside = [];

    /// <param name="whole">The first region, which has no bound.</param>
    /// <param name="links">How many the part has.</param>
    /// <param name="ranges">Those of the part.</param>
    /// <param name="meter">Where the effort is counted.</param>
    public RegionShelves(LeaderRegion whole, int links, ActivityRanges ranges, Meter meter)
    {
        (this.ranges, this.meter, shelves) = (ranges, meter, [new(new double[links])]);
        Put(whole, double.NegativeInfinity);
    }

    /// <summary>The least bound of the regions that are left from earlier prices.</summary>
    public double Bound => earlier.TryPeek(out _, out double bound) ? bound : double.PositiveInfinity;

    public void TurnTo(double[] prices)
    {
        shelves.RemoveAll(shelf => shelf.Regions.Count == 0);
        meter.Charge((ShelfEffort + ((long)PriceEffort * prices.Length)) * shelves.Count);
        earlier.Clear();
        earlier.EnqueueRange(from shelf in shelves
                             let change = ranges.LeastChange(shelf.Prices, prices)
                             select ((shelf, change), shelf.Bound + change));
        shelves.Add(new(prices));
    }

    /// <summary>Shelves a region with its bound at the present prices.</summary>
    public void Put(LeaderRegion region, double bound) => shelves[^1].Regions.Enqueue(region, bound);

    /// <summary>The region that has the <see cref="Bound"/>; null if it is ruled out, and therefore set aside.</summary>
    public LeaderRegion? Take(Predicate<LeaderRegion> isRuledOut)
    {
        var (shelf, change) = earlier.Peek();
        var (bound, region) = (shelf.Bound, shelf.Regions.Dequeue());
        earlier.DequeueEnqueue((shelf, change), shelf.Bound + change);
        if (!isRuledOut(region))
        {
            return region;
        }

        setAside.Add((shelf, region, bound));
        return null;
    }

    /// <summary>Puts back what was set aside, from the next prices on.</summary>
    public void Restore()
    {
        meter.Charge((long)RegionEffort * setAside.Count);
        setAside.ForEach(own => own.Shelf.Regions.Enqueue(own.Region, own.Bound));
        shelves.AddRange([.. setAside.Select(own => own.Shelf).Except(shelves)]);
        setAside.Clear();
    }

    private sealed class Shelf(double[] prices)
    {
        public double[] Prices => prices;

        public PriorityQueue<LeaderRegion, double> Regions { get; } = new();

        public double Bound => Regions.TryPeek(out _, out double bound) ? bound : double.PositiveInfinity;
    }
}
