namespace Bilevel.Methods;

/// <summary>
/// The pieces of some followers, numbered follower by follower, and their values at the present prices. A value is only worked
/// out when it is asked for.
/// </summary>
internal sealed class PieceList
{
    private readonly Piece[] pieces;
    private readonly int[] followers;
    private readonly Affine[] values;

    // By piece: the prices that its value is for.
    private readonly double[]?[] pricedAt;

    // The most that the sizes of the followers' costs add up to, and by link those of their activities.
    private readonly double costSize;
    private readonly double[] activitySizes;

    /// <param name="byFollower">None is empty.</param>
    /// <param name="links">How many the part has.</param>
    public PieceList(Piece[][] byFollower, int links)
    {
        pieces = [.. byFollower.SelectMany(own => own)];
        followers = [.. byFollower.SelectMany((own, follower) => Enumerable.Repeat(follower, own.Length))];
        (values, pricedAt, IsRuledOut) = (new Affine[Count], new double[Count][], new bool[Count]);
        (Starts, activitySizes) = (new int[byFollower.Length + 1], new double[links]);
        var ranges = new (double Least, double Most)[links];
        foreach (var (follower, own) in byFollower.Index())
        {
            Starts[follower + 1] = Starts[follower] + own.Length;
            costSize += own.Max(piece => piece.Cost.Size);
            foreach (var (place, link) in own[0].Links.Index())
            {
                var (least, most, size) = (double.PositiveInfinity, double.NegativeInfinity, 0.0);
                foreach (Piece piece in own)
                {
                    var (below, above) = (piece.Activities[2 * place], piece.Activities[(2 * place) + 1]);
                    least = Math.Min(least, piece.RangeOf(below, below.Size).Least);
                    most = Math.Max(most, piece.RangeOf(above, above.Size).Most);
                    size = Math.Max(size, below.Size + above.Size);
                }

                ranges[link] = (ranges[link].Least + least, ranges[link].Most + most);
                activitySizes[link] += size;
            }
        }

        Ranges = new(ranges);
    }

    public int Count => pieces.Length;

    public int Followers => Starts.Length - 1;

    /// <summary>By follower: the number of its first piece. The count comes last.</summary>
    public int[] Starts { get; }

    public ActivityRanges Ranges { get; }

    /// <summary>By link. Other prices must come in another array.</summary>
    public double[] Prices { get; set; } = [];

    /// <summary>By piece: whether a decision forbids it.</summary>
    public bool[] IsRuledOut { get; }

    /// <summary>A limit on the sizes of the terms in a sum of values, one of each follower.</summary>
    public double Size => (2 * costSize) + Prices.Zip(activitySizes, (price, size) => Math.Abs(price) * size).Sum();

    public Piece this[int piece] => pieces[piece];

    public int FollowerOf(int piece) => followers[piece];

    /// <summary>Its cost less the most that the links pay.</summary>
    public ref readonly Affine ValueOf(int piece)
    {
        if (pricedAt[piece] != Prices)
        {
            Piece own = pieces[piece];
            Affine value = own.Cost;
            for (int place = 0; place < own.Links.Length; place++)
            {
                value -= Prices[own.Links[place]] * own.BestActivity(place, Prices);
            }

            (values[piece], pricedAt[piece]) = (value, Prices);
        }

        return ref values[piece];
    }
}
