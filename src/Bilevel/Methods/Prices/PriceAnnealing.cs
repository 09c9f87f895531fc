namespace Bilevel.Methods;

/// <summary>
/// Simulated annealing over the prices, in runs of growing length that each start from the best prices so far.
/// <para>
/// A move picks a follower and another of its replies. It changes one of the prices in which the two differ, all of them, or all that
/// the reply pays, by about as much as makes the two tie. The followers choose among the replies met so far, and their own LPs correct
/// that now and then. The temperature is a falling share of the typical change, so nothing depends on the model's units. A run ends by
/// alternating between the replies and the best prices that keep them.
/// </para>
/// </summary>
internal sealed class PriceAnnealing
{
    private const int FirstMovesPerPrice = 50;
    private const int MovesPerStep = 100;

    private readonly PriceProgram program;
    private readonly PricePoints points;
    private readonly Meter meter;
    private readonly PriceMoves moves;
    private readonly SplitMix random = new(1);
    private readonly ReplyTable[] tables;
    private readonly double[] trial;
    private readonly double[] x;
    private Reply[] replies;
    private Reply[] trialReplies;
    private double[] best;
    private double value;
    private double typicalChange;
    private long length;
    private long made;
    private long nextCorrection;

    public PriceAnnealing(PriceProgram program, double[] start, PricePoints points, Limits limits)
    {
        (this.program, this.points, meter, moves) = (program, points, limits.Meter, new(program.Model, random));
        (x, trial, best) = ([.. start], [.. start], [.. start]);
        (replies, trialReplies) = (new Reply[program.Members.Length], new Reply[program.Members.Length]);
        tables = Array.ConvertAll(program.Members, TableOf);
        length = FirstMovesPerPrice * x.Length;
        Correct();
        BestValue = value;
    }

    /// <summary>An estimate of the best value that was met.</summary>
    public double BestValue { get; private set; }

    public void Step()
    {
        for (int k = 0; k < MovesPerStep; k++, made++)
        {
            Move(Knob.G * typicalChange * (1 - ((double)made / length)));
        }

        if (made >= length)
        {
            Polish();
            best.CopyTo(x, 0);
            (made, length) = (0, (long)(length * Knob.L));
        }

        if (made == 0 || meter.Effort >= nextCorrection)
        {
            Correct();
        }
    }

    // Near ties go to the smaller loss.
    private ReplyTable TableOf(PricedFollower member)
    {
        double weight = member.Program.Weight > 0 ? member.Program.Weight : program.CostScale;
        var table = new ReplyTable(member.Program.Prices, Tolerance.Negligible / weight);
        for (int rank = 0; rank < Math.Min(Kernel.Width, member.Ranking.Count); rank++)
        {
            table.Add(member.Ranking[rank]);
        }

        return table;
    }

    private void Move(double temperature)
    {
        int member = moves.Pick(tables.Length);
        IReadOnlyList<Reply> known = tables[member].Replies;
        meter.Charge(200 + (10 * x.Length));
        if (!moves.Propose(x, replies[member], known[moves.Pick(known.Count)], trial))
        {
            return;
        }

        double change = Evaluate(trial, trialReplies) - value;
        typicalChange += (change > 0 ? 0.01 : 0) * (typicalChange > 0 ? (change > typicalChange ? typicalChange : -typicalChange) : 100 * change);
        if (change <= 0 || change < -temperature * Math.Log(1 - random.NextDouble()))
        {
            (replies, trialReplies, value) = (trialReplies, replies, value + change);
            trial.CopyTo(x, 0);
        }
    }

    // Only the followers whose prices differ from the present ones choose again.
    private double Evaluate(double[] prices, Reply[] chosen)
    {
        double sum = 0;
        long effort = 0;
        for (int price = 0; price < prices.Length; price++)
        {
            sum += program.Cost[price] * prices[price];
        }

        for (int member = 0; member < tables.Length; member++)
        {
            bool chooses = prices == x;
            foreach (int price in program.Members[member].Program.Prices)
            {
                chooses |= prices[price] != x[price];
            }

            chosen[member] = (chooses ? tables[member].Cheapest(prices) : null) ?? replies[member];
            sum += chosen[member].Loss - (program.Weights[member] * chosen[member].At(prices));
            effort += 20 + (chooses ? tables[member].Effort : 0);
        }

        meter.Charge(effort);
        return sum;
    }

    private void Correct()
    {
        long start = meter.Effort;
        for (int member = 0; member < tables.Length; member++)
        {
            PricedFollower follower = program.Members[member];
            double limit = tables[member].Cheapest(x)!.At(x) - program.Model.Slack;
            Reply? known = follower.CheapestKnown(x, limit);
            if ((follower.CheapestNew(x, known is null ? limit : known.At(x) - program.Model.Slack) ?? known) is Reply cheaper
                && !tables[member].Replies.Contains(cheaper))
            {
                tables[member].Add(cheaper);
            }
        }

        value = Evaluate(x, replies);
        nextCorrection = meter.Effort + (4 * (meter.Effort - start));
    }

    private void Polish()
    {
        var (kept, reached) = ((Reply[]?)null, double.PositiveInfinity);
        Correct();
        while (points.BestPrices(replies) is var (prices, polished) && polished + (Tolerance.Objective * Math.Abs(polished)) < reached)
        {
            (kept, reached) = ([.. replies], polished);
            prices.CopyTo(x, 0);
            Correct();
        }

        if (Knob.V > 0) Console.Error.WriteLine($"run {length} {reached:F1} typical {typicalChange:F1}");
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
