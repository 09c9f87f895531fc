using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>The replies that a follower chooses from in one <see cref="PriceWalk"/>.</summary>
internal sealed class ReplyChoices
{
    private readonly PricedFollower follower;
    private readonly RoundedPieces pieces;
    private readonly List<double> losses = [];
    private readonly double weight;

    public ReplyChoices(PricedFollower follower)
    {
        (this.follower, pieces, weight) = (follower, new(follower.Columns), follower.Weight);
        Array.ForEach(follower.Ranking.Sample(), Add);
    }

    public int Count => losses.Count;

    public int Effort => pieces.Effort;

    public PricedReply this[int place] => (PricedReply)pieces.Pieces[place];

    /// <summary>About the cheapest reply, and about what it adds to the leader's objective.</summary>
    public (int Place, double Value) Roughly(float[] x)
    {
        var (place, cost) = pieces.Least(x);
        return (place, losses[place] - (weight * cost));
    }

    /// <summary>The cheapest reply. Among those within the slack, that of least loss.</summary>
    public PricedReply Favourite(double[] x, double slack)
    {
        var (best, least) = (this[0], this[0].At(x));
        for (int place = 1; place < Count; place++)
        {
            double cost = this[place].At(x);
            if (cost < least - slack || (cost <= least + slack && losses[place] < best.Loss))
            {
                (best, least) = (this[place], cost);
            }
        }

        return best;
    }

    /// <summary>Asks the follower for a cheaper reply at these prices.</summary>
    public void Correct(double[] x, double slack)
    {
        double limit = Favourite(x, 0).At(x) - slack;
        AffineFunction? known = follower.LeastKnown(x, limit);
        if ((follower.LeastNew(x, known is null ? limit : known.At(x) - slack) ?? known) is PricedReply cheaper)
        {
            Add(cheaper);
        }
    }

    private void Add(PricedReply reply)
    {
        if (pieces.Add(reply) == losses.Count)
        {
            losses.Add(reply.Loss);
        }
    }
}
