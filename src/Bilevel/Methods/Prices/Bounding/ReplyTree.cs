using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// Proves that an <see cref="EnvelopeProgram"/> plus its members' losses is at least a threshold, depth first. A node gives each
/// member a rank in its <see cref="ReplyRanking"/>: it takes that reply if it is fixed, and else that or a later one. The node's
/// bound is the LP plus the losses at those ranks.
/// <para>
/// Each member whose reply is not optimal at the LP's prices is probed: if fixing it passes the threshold, its rank rises, and
/// with it the bound of every other probe. The node then branches on fixing a member or raising its rank. The first child's LP is
/// the probe, and the second child keeps all the probes. A node with nothing to probe is a point, and the threshold comes down to
/// it.
/// </para>
/// </summary>
/// <param name="program">The members and their prices.</param>
/// <param name="rankings">By member.</param>
/// <param name="limits">The tree gives up when its own bases, or one member's ranking, pass the memory.</param>
/// <param name="onPoint">Is told each point's replies, and an estimate of its value.</param>
internal sealed class ReplyTree(
    EnvelopeProgram program, ReplyRanking[] rankings, Limits limits, Action<PricedReply[], double>? onPoint)
{
    private readonly EnvelopeSimplex simplex = new(program, limits);
    private readonly List<Node> nodes = [];
    private EnvelopeBasis? root;
    private int depth = -1;

    private enum Outcome
    {
        Open,
        Closed,
        Paused,
        Failed,
    }

    /// <summary>What the present pass will prove. It may be lowered at any time.</summary>
    public double Threshold { get; set; }

    /// <summary>Whether a point has lowered the threshold, so that no later pass can prove more.</summary>
    public bool HasMetPoint { get; private set; }

    public long Solves => simplex.Solves;

    /// <summary>The memory that the bases take.</summary>
    public long Bytes { get; private set; }

    public void BeginPass(double threshold)
    {
        if (root is null)
        {
            root = NewBasis();
            root.Start();
            simplex.Solve(root, double.PositiveInfinity, PieceSource.All);
        }

        (Threshold, depth) = (threshold, -1);
        Array.Clear(simplex.Fixed);
        Push(root, fixedMember: -1);
    }

    /// <summary>Works on one node.</summary>
    /// <returns>
    /// <see cref="Status.Optimal"/> once the threshold is proved, and <see cref="Status.Unproven"/> if it never will be.
    /// </returns>
    public Status Step()
    {
        Node node = nodes[depth];
        Outcome outcome = Probe(node);
        if (outcome == Outcome.Open)
        {
            outcome = Branch(node);
        }

        if (outcome == Outcome.Closed && --depth >= 0)
        {
            simplex.Fixed[node.FixedMember] = null;
            nodes[depth].Raise(node.FixedMember);
        }

        return outcome == Outcome.Failed ? Status.Unproven : depth < 0 ? Status.Optimal : Status.Limit;
    }

    private void Push(EnvelopeBasis basis, int fixedMember)
    {
        if (++depth == nodes.Count)
        {
            nodes.Add(new(NewBasis(), rankings.Length));
        }

        Node node = nodes[depth];
        node.Basis.CopyFrom(basis);
        (node.FixedMember, node.IsSolved) = (fixedMember, false);
        for (int member = 0; member < rankings.Length; member++)
        {
            node.Ranks[member] = depth > 0 ? nodes[depth - 1].Ranks[member] : 0;
            bool isProbed = depth > 0 && nodes[depth - 1].States[member] == Probing.Done;
            node.States[member] = isProbed ? Probing.Inherited : Probing.Due;
        }
    }

    private Outcome Probe(Node node)
    {
        double losses = Losses(node);
        if (!node.IsSolved && double.IsFinite(losses))
        {
            simplex.Refresh(node.Basis);
            if (simplex.Solve(node.Basis, Threshold - losses, PieceSource.All) == LpStatus.CutOff)
            {
                return Outcome.Closed;
            }

            node.IsSolved = true;
        }

        // Round and round, until a whole round has raised no rank.
        for (int quiet = 0; quiet < rankings.Length; quiet++)
        {
            if (double.IsInfinity(losses) || simplex.IsCutOff(node.Basis, Threshold - losses))
            {
                return Outcome.Closed;
            }

            if (Bytes > limits.Bytes)
            {
                return Outcome.Failed;
            }

            int member = node.Next;
            ReplyRanking ranking = rankings[member];
            if (node.Ranks[member] == ranking.Count)
            {
                if (limits.Meter.IsTurnOver || !ranking.Advance() || ranking.Bytes > limits.Bytes)
                {
                    return limits.Meter.IsTurnOver ? Outcome.Paused : Outcome.Failed;
                }
            }
            else if (simplex.Fixed[member] is not null || Survives(node, member, Threshold - losses))
            {
                node.Next = (member + 1) % rankings.Length;
                continue;
            }
            else
            {
                node.Raise(member);
            }

            limits.Deadline.ThrowIfPassed();
            (losses, quiet) = (Losses(node), -1);
        }

        return Outcome.Open;
    }

    private bool Survives(Node node, int member, double cutoff)
    {
        PricedReply reply = rankings[member][node.Ranks[member]];
        ref Probing state = ref node.States[member];
        if (state == Probing.Done)
        {
            return !simplex.IsCutOff(node.Probes[member]!, cutoff);
        }

        if (state == Probing.Needless || node.Basis.SlackOf(new(reply, member, -1)) >= -2 * program.Domain.Slack)
        {
            state = Probing.Needless;
            return true;
        }

        EnvelopeBasis probe = node.Probes[member] ??= NewBasis();
        probe.CopyFrom(state == Probing.Inherited ? nodes[depth - 1].Probes[member]! : node.Basis);
        simplex.Fixed[member] = reply;
        LpStatus status = simplex.Solve(probe, cutoff, PieceSource.Known);
        (simplex.Fixed[member], state) = (null, Probing.Done);
        return status != LpStatus.CutOff;
    }

    // On the member with the largest product of the rises in its two children.
    private Outcome Branch(Node node)
    {
        double room = Math.Max(0, Threshold - Losses(node) - node.Basis.Value), least = room / 1000;
        var (best, largest) = (-1, -1.0);
        for (int member = 0; member < rankings.Length; member++)
        {
            if (simplex.Fixed[member] is null && node.States[member] == Probing.Done)
            {
                int rank = node.Ranks[member];
                double raised = Math.Min(room, rankings[member].LossFrom(rank + 1) - rankings[member].LossFrom(rank));
                double score = (least + Math.Max(0, node.Probes[member]!.Value - node.Basis.Value)) * (least + raised);
                (best, largest) = score > largest ? (member, score) : (best, largest);
            }
        }

        if (best < 0)
        {
            return Close(node);
        }

        simplex.Fixed[best] = rankings[best][node.Ranks[best]];
        Push(node.Probes[best]!, best);
        return Outcome.Open;
    }

    private Outcome Close(Node node)
    {
        onPoint?.Invoke([.. rankings.Select((ranking, member) => ranking[node.Ranks[member]])], node.Basis.Value + Losses(node));
        double bound = simplex.Proof.BoundOf(node.Basis);
        if (double.IsInfinity(bound))
        {
            simplex.Refresh(node.Basis, age: 0);
            bound = simplex.Proof.BoundOf(node.Basis);
        }

        // A little less, so that the points that tie with this one are cut off.
        bound += Losses(node);
        if (bound < Threshold)
        {
            (Threshold, HasMetPoint) = (bound - (Tolerance.Objective * Math.Abs(bound)), true);
        }

        return double.IsFinite(bound) ? Outcome.Closed : Outcome.Failed;
    }

    private double Losses(Node node)
    {
        double sum = 0;
        for (int member = 0; member < rankings.Length; member++)
        {
            sum += rankings[member].LossFrom(node.Ranks[member]);
        }

        limits.Meter.Charge(50 + (3 * rankings.Length));
        return sum;
    }

    private EnvelopeBasis NewBasis()
    {
        var basis = new EnvelopeBasis(program);
        Bytes += basis.Bytes;
        return basis;
    }

    private enum Probing
    {
        Due,

        /// <summary>Due, and the parent's probe of the same reply is a start.</summary>
        Inherited,

        /// <summary>The reply is optimal at the node's prices.</summary>
        Needless,
        Done,
    }

    private sealed class Node(EnvelopeBasis basis, int members)
    {
        public EnvelopeBasis Basis { get; } = basis;

        public int[] Ranks { get; } = new int[members];

        public Probing[] States { get; } = new Probing[members];

        public EnvelopeBasis?[] Probes { get; } = new EnvelopeBasis?[members];

        /// <summary>The member that the node fixes beyond its parent.</summary>
        public int FixedMember { get; set; }

        public bool IsSolved { get; set; }

        /// <summary>The member to probe next.</summary>
        public int Next { get; set; }

        public void Raise(int member) => (Ranks[member], States[member]) = (Ranks[member] + 1, Probing.Due);
    }
}
