using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// Lists a follower's replies in order of loss, only as far as they are asked for. Whatever the prices, the leader's favourite
/// among the follower's optima loses no less than some reply in the whole list that is optimal too.
/// <para>
/// The vertices are partitioned as by Lawler (1972). A part holds those that are on some sides and off others. Let y have the
/// least loss on the part's face, and be off the sides s_1, ..., s_m besides. A vertex that is off all of them has y on its own
/// face, so y is optimal wherever that vertex is, and stands for it. The others fall into m parts: on s_i, and off those before
/// it. A part is dropped if the <see cref="OptimalityTest"/> shows that no prices make any of it optimal.
/// </para>
/// <para>
/// Where the vertices lie on a <see cref="Lattice"/>, being off a side is a bound that the LP can hold. The sides are then best
/// taken in the order in which they hang together, which on a network makes this Yen's list of paths, less the dominated ones.
/// </para>
/// </summary>
internal sealed class ReplyRanking : IDisposable
{
    public const int SampleSize = 8;

    private readonly FollowerProgram follower;
    private readonly Action<PricedReply> onListed;
    private readonly Meter meter;
    private readonly CheckedLp lp;
    private readonly OptimalityTest test;
    private readonly double unit;
    private readonly long lpBytes;
    private readonly PriorityQueue<Decision?, double> parts = new();
    private readonly List<(PricedReply PricedReply, double Loss)> listed = [];
    private readonly Dictionary<int, PricedReply> byHash = [];
    private long listedBytes;

    public ReplyRanking(FollowerProgram follower, Polyhedron domain, Limits limits, Action<PricedReply> onListed)
    {
        (this.follower, this.onListed, meter) = (follower, onListed, limits.Meter);
        LinearProgram program = follower.Program.CopyWithOwnScales();
        follower.Losses.CopyTo(program.Cost, 0);
        unit = Scaling.NormaliseCosts(program);
        (lp, test) = (new(program, limits), new(follower, domain, limits));
        lpBytes = Engines.Bytes(program) + test.Bytes;
        meter.Charge(lpBytes);
        AddPart(null, double.NegativeInfinity);
    }

    /// <summary>The replies listed so far.</summary>
    public int Count => listed.Count;

    public bool IsComplete => parts.Count == 0;

    /// <summary>About how much memory the list, the open parts and the LPs take.</summary>
    public long Bytes => lpBytes + (100L * parts.Count) + listedBytes;

    public PricedReply this[int rank] => listed[rank].PricedReply;

    /// <summary>The first few replies, which tell what prices matter to the follower.</summary>
    public PricedReply[] Sample() => [.. listed.Take(SampleSize).Select(entry => entry.PricedReply)];

    /// <summary>A proved bound on the loss of the reply of this rank and all later ones, listed or not.</summary>
    public double LossFrom(int rank) =>
        rank < listed.Count ? listed[rank].Loss : parts.TryPeek(out _, out double loss) ? loss : double.PositiveInfinity;

    /// <summary>
    /// Splits the open part with the least loss, which may list a reply. False if its LP is unbounded or in doubt.
    /// </summary>
    public bool Advance()
    {
        parts.TryPeek(out Decision? part, out double loss);
        follower.Program.Lower.CopyTo(lp.Program.Lower, 0);
        follower.Program.Upper.CopyTo(lp.Program.Upper, 0);
        List<int> off = [];
        for (Decision? decision = part; decision is not null; decision = decision.Previous)
        {
            Restrict(decision.Side, decision.IsOn);
            if (!decision.IsOn)
            {
                off.Add(decision.Side);
            }
        }

        if (SolvePart() is not PricedReply reply)
        {
            return false;
        }

        parts.Dequeue();
        if (test.MayHoldOptimum(off, lp))
        {
            Split(part, reply, loss, off);
        }

        return true;
    }

    public void Dispose()
    {
        lp.Dispose();
        test.Dispose();
    }

    private PricedReply? SolvePart()
    {
        meter.Charge(1000 + (20 * lp.Program.Size));
        if (lp.Solve() == LpStatus.Optimal && follower.ReplyOf(lp) is PricedReply reply)
        {
            return reply;
        }

        lp.Refactorise();
        return lp.Solve() == LpStatus.Optimal ? follower.ReplyOf(lp) : null;
    }

    private void Split(Decision? part, PricedReply reply, double loss, List<int> off)
    {
        List<int> sides = InOrder(reply.SlackSides, off);
        bool isOptimal = test.MayBeOff([.. off, .. sides]);
        if (isOptimal)
        {
            List(reply, loss);
        }

        LinearProgram program = lp.Program;
        foreach (int side in sides)
        {
            var (lower, upper) = (program.Lower[side / 2], program.Upper[side / 2]);
            Restrict(side, isOn: true);
            AddPart(new(side, IsOn: true, part), loss);
            (program.Lower[side / 2], program.Upper[side / 2]) = (lower, upper);
            Restrict(side, isOn: false);
            part = new(side, IsOn: false, part);
            off.Add(side);
            if (!isOptimal && !test.MayBeOff(off))
            {
                return;
            }
        }
    }

    private void AddPart(Decision? part, double loss)
    {
        bool isEmpty = part is not null && lp.Program.Lower[part.Side / 2] > lp.Program.Upper[part.Side / 2];
        LpStatus status = isEmpty ? LpStatus.Infeasible : lp.Solve();
        if (status != LpStatus.Infeasible)
        {
            double proved = unit * (lp.Proof.Value - (Tolerance.Tie * lp.Proof.Magnitude));
            parts.Enqueue(part, status == LpStatus.Optimal ? Math.Max(loss, proved) : loss);
        }
    }

    private void Restrict(int side, bool isOn)
    {
        LinearProgram program = lp.Program;
        int variable = side / 2;
        double step = isOn ? 0 : follower.Step / program.Scales.Units[variable];
        double bound = follower.BoundOf(side) + (side % 2 == 0 ? step : -step);
        if (side % 2 == 0 == isOn)
        {
            program.Upper[variable] = Math.Min(program.Upper[variable], bound);
        }
        else
        {
            program.Lower[variable] = Math.Max(program.Lower[variable], bound);
        }
    }

    // A reply that costs the same as an earlier one at all prices adds nothing.
    private void List(PricedReply reply, double loss)
    {
        int hash = ((float)reply.Constant).GetHashCode();
        for (int k = 0; k < reply.Columns.Length; k++)
        {
            hash = unchecked((((hash * 31) + reply.Columns[k]) * 1_000_003) + ((float)reply.Slopes[k]).GetHashCode());
        }

        if (byHash.TryGetValue(hash, out PricedReply? twin) && AreSame(reply.Constant, twin.Constant)
            && reply.Columns.SequenceEqual(twin.Columns) && !reply.Slopes.Zip(twin.Slopes, AreSame).Contains(false))
        {
            return;
        }

        byHash[hash] = reply;
        listed.Add((reply, loss));
        listedBytes += 200 + (32 * follower.Prices.Length) + (4 * reply.SlackSides.Length);
        onListed(reply);

        static bool AreSame(double a, double b) => Math.Abs(a - b) <= Tolerance.MultiplierNoise * Math.Abs(a);
    }

    // The new sides, each if possible sharing a row with an earlier one, starting from a row that forces a flow.
    private List<int> InOrder(int[] slackSides, List<int> off)
    {
        LinearProgram program = follower.Program;
        List<int> sides = [.. slackSides];
        sides.RemoveAll(off.Contains);
        bool[] isReached = new bool[program.Rows];
        for (int row = 0; row < program.Rows; row++)
        {
            if (program.Lower[program.Columns + row] > 0 || program.Upper[program.Columns + row] < 0)
            {
                isReached[row] = true;
                break;
            }
        }

        off.ForEach(side => Touches(side, reaches: true));
        for (int k = 0; k < sides.Count; k++)
        {
            int next = Math.Max(k, sides.FindIndex(k, side => Touches(side, reaches: false)));
            (sides[k], sides[next]) = (sides[next], sides[k]);
            Touches(sides[k], reaches: true);
        }

        return sides;

        bool Touches(int side, bool reaches)
        {
            bool touches = false;
            int variable = side / 2;
            ReadOnlySpan<int> rows =
                variable < program.Columns ? program.Matrix.Transposed.ColumnsOf(variable) : [variable - program.Columns];
            foreach (int row in rows)
            {
                (touches, isReached[row]) = (touches || isReached[row], reaches || isReached[row]);
            }

            return touches;
        }
    }

    private sealed record Decision(int Side, bool IsOn, Decision? Previous);
}
