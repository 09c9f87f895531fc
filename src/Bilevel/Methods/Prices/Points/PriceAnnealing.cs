using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// Simulated annealing over the prices, in runs of growing length that each start from the best prices so far.
/// <para>
/// A move picks a follower and another of its replies. It changes one of the prices in which the two differ, all of them, or all
/// that the reply pays, by about as much as makes the two tie. The followers choose among the replies met so far, and their own
/// LPs correct that now and then. The temperature is a falling share of the typical change, so nothing depends on the model's
/// units. A run ends by alternating between the replies and the best prices that keep them.
/// </para>
/// </summary>
internal sealed class PriceAnnealing
{
    private const int FirstMovesPerPrice = 50;
    private const int MovesPerStep = 100;
    private const double Lengthening = 1.5;

    // A share of the typical change.
    private const double FirstTemperature = 0.1;

    // The typical change moves by this share towards each worsening, and so tracks their median.
    private const double Tracking = 0.01;

    // A correction waits for this multiple of the last one's effort.
    private const int Patience = 4;

    private readonly PriceModel model;
    private readonly PricedFollower[] followers;
    private readonly PricePoints points;
    private readonly Meter meter;
    private readonly PriceMoves moves;
    private readonly SplitMix random = new(1);
    private readonly PieceTable<PricedReply>[] tables;
    private readonly double[] trial;
    private readonly double[] x;
    private PricedReply[] replies;
    private PricedReply[] trialReplies;
    private double[] best;
    private double value;
    private double typicalChange;
    private long length;
    private long made;
    private long nextCorrection;

    public PriceAnnealing(PriceModel model, PricedFollower[] followers, double[] start, PricePoints points, Meter meter)
    {
        (this.model, this.followers, this.points, this.meter) = (model, followers, points, meter);
        moves = new(model.Domain, random);
        (x, trial, best) = ([.. start], [.. start], [.. start]);
        (replies, trialReplies) = (new PricedReply[followers.Length], new PricedReply[followers.Length]);
        tables = Array.ConvertAll(followers, follower => new PieceTable<PricedReply>(follower.Columns));
        foreach (var (member, follower) in followers.Index())
        {
            for (int rank = 0; rank < Math.Min(Kernel.Width, follower.Ranking.Count); rank++)
            {
                Add(member, follower.Ranking[rank]);
            }
        }

        length = FirstMovesPerPrice * x.Length;
        Correct();
        BestValue = value;
        Polish();
    }

    /// <summary>An estimate of the best value that was met.</summary>
    public double BestValue { get; private set; }

    public void Step()
    {
        for (int k = 0; k < MovesPerStep; k++, made++)
        {
            Move(FirstTemperature * typicalChange * (1 - ((double)made / length)));
        }

        if (made >= length)
        {
            Polish();
            best.CopyTo(x, 0);
            (made, length) = (0, (long)(length * Lengthening));
        }

        if (made == 0 || meter.Effort >= nextCorrection)
        {
            Correct();
        }
    }

    // Near ties go to the smaller loss.
    private void Add(int member, PricedReply reply)
    {
        double weight = followers[member].Weight > 0 ? followers[member].Weight : points.CostScale;
        tables[member].Add(reply, Tolerance.Negligible * reply.Loss / weight);
    }

    private void Move(double temperature)
    {
        int member = moves.Pick(tables.Length);
        IReadOnlyList<PricedReply> known = tables[member].Pieces;
        meter.Charge(200 + (10 * x.Length));
        if (!moves.Propose(x, replies[member], known[moves.Pick(known.Count)], trial))
        {
            return;
        }

        double change = Evaluate(trial, trialReplies) - value;
        if (change > 0)
        {
            typicalChange = typicalChange > 0 ? typicalChange * (change > typicalChange ? 1 + Tracking : 1 - Tracking) : change;
        }

        if (change <= 0 || change < -temperature * Math.Log(1 - random.NextDouble()))
        {
            (replies, trialReplies, value) = (trialReplies, replies, value + change);
            trial.CopyTo(x, 0);
        }
    }

    // Only the followers whose prices differ from the present ones choose again.
    private double Evaluate(double[] prices, PricedReply[] chosen)
    {
        double sum = 0;
        long effort = 0;
        for (int price = 0; price < prices.Length; price++)
        {
            sum += model.Cost[price] * prices[price];
        }

        for (int member = 0; member < tables.Length; member++)
        {
            bool chooses = prices == x;
            foreach (int price in followers[member].Columns)
            {
                chooses |= prices[price] != x[price];
            }

            chosen[member] = (chooses ? tables[member].Least(prices) : null) ?? replies[member];
            sum += chosen[member].Loss - (followers[member].Weight * chosen[member].At(prices));
            effort += 10 + followers[member].Columns.Length + (chooses ? tables[member].Effort : 0);
        }

        meter.Charge(effort);
        return sum;
    }

    private void Correct()
    {
        long start = meter.Effort;
        for (int member = 0; member < tables.Length; member++)
        {
            PricedFollower follower = followers[member];
            double limit = tables[member].Least(x)!.At(x) - model.Domain.Slack;
            AffineFunction? known = follower.LeastKnown(x, limit);
            if ((follower.LeastNew(x, known is null ? limit : known.At(x) - model.Domain.Slack) ?? known) is PricedReply cheaper
                && !tables[member].Pieces.Contains(cheaper))
            {
                Add(member, cheaper);
            }
        }

        value = Evaluate(x, replies);
        nextCorrection = meter.Effort + (Patience * (meter.Effort - start));
    }

    private void Polish()
    {
        var (kept, reached) = ((PricedReply[]?)null, double.PositiveInfinity);
        Correct();
        while (points.BestPrices(replies) is var (prices, polished)
            && polished + (Tolerance.Objective * Math.Abs(polished)) < reached)
        {
            (kept, reached) = ([.. replies], polished);
            prices.CopyTo(x, 0);
            Correct();
        }

        if (reached < BestValue)
        {
            (best, BestValue) = ([.. x], reached);
        }

        if (kept is not null)
        {
            points.Propose(kept, reached);
        }

        if (points.Best is var (found, proved) && proved < BestValue)
        {
            (best, BestValue) = (found, proved);
        }
    }
}
