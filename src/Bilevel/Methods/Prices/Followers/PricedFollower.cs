using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>A follower with all that has been found out about its replies, which are the pieces of its optimal value.</summary>
internal sealed class PricedFollower : IEnvelope, IDisposable
{
    private readonly CheckedLp lp;
    private readonly long lpBytes;
    private readonly Meter meter;
    private readonly PieceTable known;

    public PricedFollower(FollowerProgram program, Polyhedron domain, Limits limits)
    {
        (Program, known, meter) = (program, new(program.Prices), limits.Meter);
        Ranking = new(program, domain, limits, known.Add);
        Circuits = new(program, Ranking, domain, limits);
        (lp, lpBytes) = (new(program.Program.Copy(), limits), Engines.Bytes(program.Program));
    }

    public FollowerProgram Program { get; }

    public ReplyRanking Ranking { get; }

    public CircuitPool Circuits { get; }

    public int[] Columns => Program.Prices;

    public double Weight => Program.Weight;

    public AffineFunction FirstPiece => Ranking[0];

    public long Bytes => Ranking.Bytes + Circuits.Bytes + lpBytes + (32L * Columns.Length * known.Count);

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

        Program.CostsAt(x).CopyTo(lp.Program.Cost, 0);

        // Any feasible point bounds the follower's value, so nothing needs proof here.
        if (lp.Solve(needsBound: false) != LpStatus.Optimal || Program.CostAt(lp.Values, x) >= limit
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
        Circuits.Dispose();
    }
}
