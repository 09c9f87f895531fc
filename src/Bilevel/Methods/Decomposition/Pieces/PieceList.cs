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
            foreach (var (place, (link, _, _)) in own[0].Activities.Index())
            {
                ranges[link].Least += own.Min(piece => piece.Vertices.RangeOf(piece.Activities[place].Least).Least);
                ranges[link].Most += own.Max(piece => piece.Vertices.RangeOf(piece.Activities[place].Most).Most);
                activitySizes[link] += own.Max(piece => piece.Activities[place].Least.Size + piece.Activities[place].Most.Size);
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
            Affine value = pieces[piece].Cost;
            foreach (ref readonly LinkActivity activity in pieces[piece].Activities.AsSpan())
            {
                value -= Prices[activity.Link] * activity.BestAt(Prices);
            }

            (values[piece], pricedAt[piece]) = (value, Prices);
        }

        return ref values[piece];
    }
}
