namespace Bilevel.Reformulation;

/// <summary>
/// Shares of a <see cref="PeriodState"/> that every optimal reply fills one after the other, such as the blocks of one plant.
/// Their columns have the same entries in all of the follower's rows, and ever higher costs. Any other share stands alone.
/// <para>
/// So its shares lie in the convex hull of zero and the corners at which the first few are full. Between two periods they all
/// move the same way, so their change lies in the hull of the corners at which one share moves by all that the ramps allow.
/// </para>
/// </summary>
internal sealed class MeritOrder
{
    // The entries of the corners grow with the square of the length.
    private const int Longest = 32;

    private readonly Entry[][] levels;
    private readonly Entry[][] moves;

    private MeritOrder(int[] shares, PeriodState state, Face[] commonRamps)
    {
        Shares = shares;
        levels = [.. shares.Select((_, top) => Array.ConvertAll(shares[..(top + 1)], share => new Entry(share, 1)))];
        int[] places = [.. shares.Select(share => state.Shares[share].Place).Order()];
        Face[] own = Array.FindAll(commonRamps, face => face.Normal.Select(entry => entry.Column).SequenceEqual(places));
        moves = [.. Moves(1), .. Moves(-1)];

        IEnumerable<Entry[]> Moves(int sign)
        {
            double most = own.Where(face => sign * face.Normal[0].Value < 0)
                .Select(face => Math.Max(0, -face.Occurrences.Min(at => at.Limit) / Math.Abs(face.Normal[0].Value)))
                .Append(shares.Sum(share => state.Shares[share].Width)).Min();
            return shares.Select(share => (Entry[])[new(share, sign * most / state.Shares[share].Width)]);
        }
    }

    /// <summary>The cheapest first.</summary>
    public int[] Shares { get; }

    /// <summary>Each share is in one of them.</summary>
    public static MeritOrder[] Of(Timeline timeline, PeriodState state)
    {
        List<Entry>[] entries = EntriesOf(timeline);
        List<List<int>> orders = [];
        ILookup<bool, int> shares = Enumerable.Range(0, state.Shares.Length).ToLookup(share => IsBlock(timeline, PlaceOf(share)));
        foreach (int share in shares[true].OrderBy(share => timeline.CostOf(0, PlaceOf(share))))
        {
            List<int>? order = orders.Find(below => below.Count < Longest && Precedes(PlaceOf(below[^1]), PlaceOf(share)));
            if (order is null)
            {
                orders.Add(order = []);
            }

            order.Add(share);
        }

        // A limit on a change counts only if it holds wherever any ramp does.
        Face[] ramps = [.. timeline.Faces.Where(face => face.IsRamp)];
        int steps = ramps.SelectMany(StepsOf).Distinct().Count();
        Face[] common = Array.FindAll(ramps, face => !face.SeesLeader && StepsOf(face).Distinct().Count() == steps);
        return [.. orders.Concat(shares[false].Select(share => (List<int>)[share]))
            .Select(order => new MeritOrder([.. order], state, common))];

        int PlaceOf(int share) => state.Shares[share].Place;

        bool Precedes(int place, int other) => entries[place].SequenceEqual(entries[other])
            && Enumerable.Range(0, timeline.Length).All(at => timeline.CostOf(at, place) < timeline.CostOf(at, other));

        static IEnumerable<(int, int?)> StepsOf(Face face) => face.Occurrences.Select(at => (at.Period, at.Earlier));
    }

    /// <summary>Each corner by its entries in the shares.</summary>
    public Entry[][] Corners(bool ofChange) => ofChange ? moves : levels;

    /// <summary>The weight that a corner has in the shares of a period, or in their change.</summary>
    public double WeightOf(int corner, bool ofChange, Func<int, double> valueOf)
    {
        if (ofChange)
        {
            var (share, move) = moves[corner][0];
            return move == 0 ? 0 : Math.Max(0, valueOf(share) / move);
        }

        double above = corner + 1 < Shares.Length ? valueOf(Shares[corner + 1]) : 0;
        return Math.Max(0, valueOf(Shares[corner]) - above);
    }

    // By place: its entries in the equalities and in all faces but its own bounds.
    private static List<Entry>[] EntriesOf(Timeline timeline)
    {
        List<Entry>[] entries = Array.ConvertAll(timeline.Columns[0], _ => new List<Entry>());
        IEnumerable<Entry[]> normals = timeline.Faces.Where(face => face.BoundedPlace is null).Select(face => face.Normal);
        foreach (var (row, terms) in timeline.Equalities[0].Select(row => row.Terms).Concat(normals).Index())
        {
            Array.ForEach(terms, entry => entries[entry.Column].Add(new(row, entry.Value)));
        }

        return entries;
    }

    // Whether a follower chooses it between the same two bounds in all periods, and no row of its own narrows those.
    private static bool IsBlock(Timeline timeline, int place)
    {
        var (lower, upper) = timeline.BoundsOf(0, place);
        return place < timeline.ChosenCount && double.IsFinite(upper - lower)
            && Enumerable.Range(0, timeline.Length).All(period => timeline.BoundsOf(period, place) == (lower, upper))
            && timeline.Faces.Where(face => face.BoundedPlace == place).All(face =>
                face.Occurrences.Max(at => at.Limit) <= Math.Min(face.Normal[0].Value * lower, face.Normal[0].Value * upper));
    }
}
