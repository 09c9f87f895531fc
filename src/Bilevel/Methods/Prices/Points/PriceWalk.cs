namespace Bilevel.Methods;

/// <summary>
/// A Metropolis walk over the prices of a <see cref="PriceModel"/>.
/// <para>
/// A move picks a follower and another of its replies. It changes one of the prices in which the two differ, all of them, or all
/// that the reply pays, by about as much as makes the two tie. The followers choose among the replies met so far, and their own
/// LPs correct that now and then. The temperature is a share of the typical change, so nothing depends on the model's units.
/// </para>
/// </summary>
internal sealed class PriceWalk
{
    // The share of the typical change at which a run starts. It cools quickly at first, and lingers where it is cold.
    private const double FirstTemperature = 0.6;

    // The typical change moves by this share towards each worsening, and so tracks their median.
    private const double Tracking = 0.01;

    // A correction waits for this multiple of the last one's effort.
    private const int Patience = 4;

    private readonly PriceModel model;
    private readonly PricePoints points;
    private readonly ReplyChoices[] members;
    private readonly Meter meter;
    private readonly PriceMoves moves;
    private readonly SplitMix random = new(1);
    private readonly double[] trial;
    private readonly double[] x;
    private readonly float[] rounded;

    // By price: the members that pay it.
    private readonly int[][] payers;
    private readonly Bits moved;

    // By member: its reply's place, and what that adds to the objective.
    private readonly (int Place, double Value)[] choices;
    private readonly List<(int Member, (int Place, double Value) Choice)> changes = [];
    private double typicalChange;
    private long nextCorrection;

    public PriceWalk(PriceModel model, PricedFollower[] members, PricePoints points, Meter meter)
    {
        (this.model, this.points, this.meter, moves) = (model, points, meter, new(model.Domain, random));
        this.members = Array.ConvertAll(members, member => new ReplyChoices(member));
        (x, trial, rounded) = (new double[model.Cost.Length], new double[model.Cost.Length], new float[model.Cost.Length]);
        (choices, moved) = (new (int, double)[members.Length], new(members.Length));
        ILookup<int, int> byPrice = members.Index()
            .SelectMany(member => member.Item.Columns, (member, price) => (member.Index, Price: price))
            .ToLookup(payment => payment.Price, payment => payment.Index);
        payers = [.. Enumerable.Range(0, x.Length).Select(price => byPrice[price].ToArray())];
    }

    /// <summary>An estimate of the objective at the present prices.</summary>
    public double Value => model.Cost.Zip(x, (cost, price) => cost * price).Sum() + choices.Sum(choice => choice.Value);

    public void GoTo(double[] prices)
    {
        prices.CopyTo(x, 0);
        Correct();
    }

    /// <param name="count">How many moves to try.</param>
    /// <param name="heat">From 1 at the start of a run to 0 at its end.</param>
    public void Move(int count, double heat)
    {
        for (int k = 0; k < count; k++)
        {
            Move(FirstTemperature * typicalChange * heat * heat);
        }

        if (meter.Effort >= nextCorrection)
        {
            Correct();
        }
    }

    /// <summary>
    /// Alternates between the replies and the best prices that keep them. Null if those are not found. The walk can only go on
    /// after <see cref="GoTo"/>.
    /// </summary>
    public (PricedReply[] Replies, double[] Prices, double Value)? Polish()
    {
        (PricedReply[] Replies, double[] Prices, double Value)? best = null;
        Correct();
        while (Favourites() is var replies && points.BestPrices(replies) is var (prices, value)
            && value + (Tolerance.Objective * Math.Abs(value)) < (best?.Value ?? double.PositiveInfinity))
        {
            best = (replies, prices, value);
            prices.CopyTo(x, 0);
        }

        return best;
    }

    private void Move(double temperature)
    {
        int picked = moves.Pick(members.Length);
        ReplyChoices known = members[picked];
        meter.Charge(200 + (10 * x.Length));
        if (!moves.Propose(x, known[choices[picked].Place], known[moves.Pick(known.Count)], trial))
        {
            return;
        }

        double change = ChangeAtTrial();
        if (change > 0)
        {
            typicalChange = typicalChange > 0 ? typicalChange * (change > typicalChange ? 1 + Tracking : 1 - Tracking) : change;
        }

        if (change <= 0 || change < -temperature * Math.Log(1 - random.NextDouble()))
        {
            foreach (var (member, choice) in changes)
            {
                choices[member] = choice;
            }

            trial.CopyTo(x, 0);
        }
    }

    // Only the members whose prices differ from the present ones choose again.
    private double ChangeAtTrial()
    {
        double change = 0;
        long effort = 0;
        for (int price = 0; price < x.Length; price++)
        {
            change += model.Cost[price] * (trial[price] - x[price]);
            rounded[price] = (float)trial[price];
            foreach (int member in trial[price] == x[price] ? [] : payers[price])
            {
                moved.Add(member);
            }
        }

        changes.Clear();
        for (int word = 0; word < moved.Words.Length; word++)
        {
            while (moved.Words[word] != 0)
            {
                int member = Bits.TakeLeast(word, ref moved.Words[word]);
                var choice = members[member].Roughly(rounded);
                changes.Add((member, choice));
                change += choice.Value - choices[member].Value;
                effort += 15 + members[member].Effort;
            }
        }

        meter.Charge(effort);
        return change;
    }

    private PricedReply[] Favourites()
    {
        meter.Charge(members.Sum(member => 10L * member.Count));
        return Array.ConvertAll(members, member => member.Favourite(x, Tolerance.Negligible * model.Domain.Scale));
    }

    private void Choose()
    {
        Array.ConvertAll(x, price => (float)price).CopyTo(rounded, 0);
        for (int member = 0; member < members.Length; member++)
        {
            meter.Charge(members[member].Effort + (10 * members[member].Count));
            choices[member] = members[member].Roughly(rounded);
        }
    }

    private void Correct()
    {
        long start = meter.Effort;
        Array.ForEach(members, member => member.Correct(x, model.Domain.Slack));
        Choose();
        nextCorrection = meter.Effort + (Patience * (meter.Effort - start));
    }
}
