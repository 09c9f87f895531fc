using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>A follower with all that has been found out about its replies, which are the pieces of its optimal value.</summary>
internal sealed class PricedFollower : IEnvelope, IDisposable
{
    private readonly CheckedLp lp;
    private readonly Meter meter;
    private readonly PieceTable<PricedReply> known;

    public PricedFollower(FollowerProgram program, Polyhedron domain, Limits limits)
    {
        (Program, known, meter) = (program, new(program.Prices), limits.Meter);
        Ranking = new(program, domain, limits, reply => known.Add(reply));
        lp = new(program.Program.Copy(), limits);
    }

    public FollowerProgram Program { get; }

    public ReplyRanking Ranking { get; }

    public int[] Columns => Program.Prices;

    public double Weight => Program.Weight;

    public AffineFunction FirstPiece => Ranking[0];

    public long Bytes => Ranking.Bytes + Engines.Bytes(lp.Program) + (32L * Columns.Length * known.Pieces.Count);

    public AffineFunction? LeastKnown(double[] x, double limit)
    {
        meter.Charge(known.Effort);
        return known.Least(x, limit);
    }

    public AffineFunction? LeastNew(double[] x, double limit)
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
        if (lp.Solve(needsBound: false) != LpStatus.Optimal
            || Program.ReplyOf(lp) is not PricedReply reply || reply.At(x) >= limit)
        {
            return null;
        }

        known.Add(reply);
        return reply;
    }

    public void Dispose()
    {
        lp.Dispose();
        Ranking.Dispose();
    }
}
