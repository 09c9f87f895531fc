using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>A follower with all that has been found out about its replies.</summary>
internal sealed class PricedFollower : IDisposable
{
    private readonly CheckedLp lp;
    private readonly Meter meter;

    public PricedFollower(FollowerProgram program, PriceModel model, Limits limits)
    {
        (Program, Known, meter) = (program, new(program.Prices), limits.Meter);
        Ranking = new(program, model, limits, Known.Add);
        lp = new(program.Program.Copy(), limits);
    }

    public FollowerProgram Program { get; }

    public ReplyRanking Ranking { get; }

    /// <summary>Every reply met so far.</summary>
    public ReplyTable Known { get; }

    /// <summary>The cheapest known reply at some prices, if it costs less than the limit.</summary>
    public Reply? CheapestKnown(double[] x, double limit)
    {
        meter.Charge(Known.Effort);
        return Known.Cheapest(x, limit);
    }

    /// <summary>A reply below the limit from the follower's own LP. It is asked only once no known reply is below it.</summary>
    public Reply? CheapestNew(double[] x, double limit)
    {
        if (Ranking.IsComplete)
        {
            return null;
        }

        double[] costs = lp.Program.Cost;
        double largest = 0;
        for (int column = 0; column < Program.Costs.Length; column++)
        {
            costs[column] = Program.Costs[column] + Program.Slopes.Activity(column, x);
            largest = Math.Max(largest, Math.Abs(costs[column]));
        }

        for (int column = 0; column < Program.Costs.Length && largest > 0; column++)
        {
            costs[column] /= largest;
        }

        // Any feasible point bounds the follower's value, so nothing needs proof here.
        if (lp.Solve(needsBound: false) != LpStatus.Optimal || Program.ReplyOf(lp) is not Reply reply || reply.At(x) >= limit)
        {
            return null;
        }

        Known.Add(reply);
        return reply;
    }

    public void Dispose()
    {
        lp.Dispose();
        Ranking.Dispose();
    }
}
