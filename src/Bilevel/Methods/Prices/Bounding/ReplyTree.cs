using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// Proves that an <see cref="EnvelopeProgram"/> plus its members' losses is at least a threshold, depth first. A node's bound is
/// the LP plus each member's least loss after the <see cref="Exclusions"/>. It branches on a <see cref="Question"/>, whose yes
/// adds rows to the LP, and whose no rules out replies and so raises a loss.
/// <para>
/// Each member whose first reply is not optimal at the LP's prices is probed: if a yes passes the threshold, the answer is no,
/// and the bound of every other probe rises. The first child's LP is a probe, and the second child keeps all the probes. A node
/// with nothing to probe is a point, and the threshold comes down to it.
/// </para>
/// </summary>
/// <param name="program">The members and their prices.</param>
/// <param name="members">Those of the program.</param>
/// <param name="limits">The tree gives up when its own bases, or one member's ranking, pass the memory.</param>
/// <param name="onPoint">Is told each point's replies, and an estimate of its value.</param>
internal sealed class ReplyTree(
    EnvelopeProgram program, PricedFollower[] members, Limits limits, Action<PricedReply[], double>? onPoint)
{
    // As a share of the room below the threshold: what a rise of zero counts for.
    private const double LeastRise = 1e-3;

    private readonly EnvelopeSimplex simplex = new(program, limits);
    private readonly Exclusions exclusions = new(Array.ConvertAll(members, member => member.Ranking));
    private readonly List<ReplyNode> nodes = [];
    private readonly Stack<EnvelopeBasis> spare = [];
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

    /// <summary>Whether the present pass asks about circuits.</summary>
    public bool UsesCircuits { get; private set; }

    public long Solves => simplex.Solves;

    /// <summary>The memory that the bases take.</summary>
    public long Bytes { get; private set; }

    private EnvelopeBasis Root => field ??= SolveRoot();

    /// <summary>The last pass must be over.</summary>
    public void BeginPass(double threshold, bool usesCircuits)
    {
        (Threshold, UsesCircuits) = (threshold, usesCircuits);
        Push(Root);
    }

    /// <summary>Works on one node.</summary>
    /// <returns>
    /// <see cref="Status.Optimal"/> once the threshold is proved, and <see cref="Status.Unproven"/> if it never will be.
    /// </returns>
    public Status Step()
    {
        ReplyNode node = nodes[depth];
        Outcome outcome = ProbeAll(node);
        if (outcome == Outcome.Open)
        {
            outcome = Branch(node);
        }

        if (outcome == Outcome.Closed)
        {
            Pop(node);
        }

        return outcome == Outcome.Failed ? Status.Unproven : depth < 0 ? Status.Optimal : Status.Limit;
    }

    private EnvelopeBasis SolveRoot()
    {
        EnvelopeBasis root = NewBasis();
        root.Start();
        simplex.Solve(root, double.PositiveInfinity, PieceSource.All);
        simplex.Refresh(root, age: 0);
        return root;
    }

    private void Push(EnvelopeBasis basis)
    {
        if (++depth == nodes.Count)
        {
            nodes.Add(new(NewBasis(), members.Length));
        }

        ReplyNode node = nodes[depth];
        node.Basis.CopyFrom(basis);
        (node.Inherited, node.IsSolved) = ((simplex.Cuts.Count, exclusions.Count), false);
    }

    // The parent goes on as its own second child.
    private void Pop(ReplyNode node)
    {
        for (int member = 0; member < members.Length; member++)
        {
            Forget(node, member);
        }

        exclusions.BackTo(node.Inherited.Exclusions);
        simplex.Cuts.RemoveRange(node.Inherited.Cuts, simplex.Cuts.Count - node.Inherited.Cuts);
        if (--depth >= 0)
        {
            Question question = nodes[depth].Branch;
            TakeBackYes(question);
            AnswerNo(nodes[depth], question);
            simplex.Cuts.AddRange(question.Circuit is Circuit circuit ? [circuit.Saving] : []);
        }
    }

    private Outcome ProbeAll(ReplyNode node)
    {
        double losses = Losses();
        if (!node.IsSolved && double.IsFinite(losses))
        {
            simplex.Refresh(node.Basis);
            if (simplex.Solve(node.Basis, Threshold - losses, PieceSource.All) == LpStatus.CutOff)
            {
                return Outcome.Closed;
            }

            node.IsSolved = true;
        }

        // Round and round, until a whole round has raised no loss.
        for (int quiet = 0; quiet < members.Length; quiet++)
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
            ReplyRanking ranking = members[member].Ranking;
            if (exclusions.RankOf(member) == ranking.Count)
            {
                if (limits.Meter.IsTurnOver || !ranking.Advance() || ranking.Bytes > limits.Bytes)
                {
                    return limits.Meter.IsTurnOver ? Outcome.Paused : Outcome.Failed;
                }

                exclusions.CatchUp(member);
            }
            else if (Refuted(node, member, Threshold - losses) is Question question)
            {
                AnswerNo(node, question);
            }
            else
            {
                node.Next = (member + 1) % members.Length;
                continue;
            }

            limits.Deadline.ThrowIfPassed();
            (losses, quiet) = (Losses(), -1);
        }

        return Outcome.Open;
    }

    // A question about the member whose yes passes the cutoff, if one is found.
    private Question? Refuted(ReplyNode node, int member, double cutoff)
    {
        foreach (var (question, basis) in node.Probes[member])
        {
            if (simplex.IsCutOff(basis, cutoff))
            {
                return question;
            }
        }

        var (first, second) = node.IsProbed[member] ? default : QuestionsFor(node.Basis, member, cutoff);
        node.IsProbed[member] = true;
        return first is not null && IsCutOff(node, first.Value, cutoff) ? first
            : second is not null && IsCutOff(node, second.Value, cutoff) ? second
            : null;
    }

    // The two circuits that save most and rule out most, or else the reply itself, unless it is optimal.
    private (Question? First, Question? Second) QuestionsFor(EnvelopeBasis basis, int member, double cutoff)
    {
        int rank = exclusions.RankOf(member);
        if (simplex.Fixed[member] is not null
            || basis.SlackOf(new(members[member].Ranking[rank], member)) <= 2 * program.Domain.Slack)
        {
            return default;
        }

        (Question? Question, double Promise) first = (null, -1), second = (null, -1);
        double room = Math.Max(0, cutoff - basis.Value);
        foreach (var (circuit, cost) in UsesCircuits ? members[member].Circuits.Improving(rank, basis.X) : [])
        {
            double promise = -cost * Math.Sqrt(Math.Min(room, exclusions.RiseWith(member, circuit)) + (LeastRise * room));

            // A row that is there and still violated has left its LP in doubt.
            if (promise > second.Promise && !simplex.Cuts.Contains(circuit.Cost))
            {
                second = (new(member, rank, circuit), promise);
                (first, second) = promise > first.Promise ? (second, first) : (first, second);
            }
        }

        return (first.Question ?? new(member, rank, null), second.Question);
    }

    private bool IsCutOff(ReplyNode node, Question question, double cutoff)
    {
        // The parent's probe is a nearer start if it has come further.
        EnvelopeBasis start = node.Basis, probe = spare.Count > 0 ? spare.Pop() : NewBasis();
        foreach (var (old, basis) in depth > 0 ? nodes[depth - 1].Probes[question.Member] : [])
        {
            start = old.HasRowsOf(question) && basis.Value > start.Value ? basis : start;
        }

        probe.CopyFrom(start);
        node.Probes[question.Member].Add((question, probe));
        AnswerYes(question);
        LpStatus status = simplex.Solve(probe, cutoff, question.Circuit is null ? PieceSource.Known : PieceSource.Used);
        TakeBackYes(question);
        return status == LpStatus.CutOff;
    }

    // On the question with the largest product of the rises in its two children.
    private Outcome Branch(ReplyNode node)
    {
        double room = Math.Max(0, Threshold - Losses() - node.Basis.Value), least = LeastRise * room, largest = -1;
        EnvelopeBasis? best = null;
        foreach (var (question, basis) in node.Probes.SelectMany(probes => probes))
        {
            double rise = Math.Min(room, exclusions.RiseWith(question.Member, question.Circuit));
            double score = (least + Math.Max(0, basis.Value - node.Basis.Value)) * (least + rise);
            (largest, best, node.Branch) = score > largest ? (score, basis, question) : (largest, best, node.Branch);
        }

        if (best is null)
        {
            return Close(node);
        }

        AnswerYes(node.Branch);
        Push(best);
        return Outcome.Open;
    }

    private Outcome Close(ReplyNode node)
    {
        double losses = Losses();
        onPoint?.Invoke([.. members.Select((own, member) => own.Ranking[exclusions.RankOf(member)])], node.Basis.Value + losses);
        double bound = simplex.Proof.BoundOf(node.Basis);
        if (double.IsInfinity(bound))
        {
            simplex.Refresh(node.Basis, age: 0);
            bound = simplex.Proof.BoundOf(node.Basis);
        }

        // A little less, so that the points that tie with this one are cut off.
        bound += losses;
        if (bound < Threshold)
        {
            (Threshold, HasMetPoint) = (bound - (Tolerance.Objective * Math.Abs(bound)), true);
        }

        return double.IsFinite(bound) ? Outcome.Closed : Outcome.Failed;
    }

    private void AnswerYes(Question question)
    {
        if (question.Circuit is Circuit circuit)
        {
            simplex.Cuts.Add(circuit.Cost);
        }
        else
        {
            simplex.Fixed[question.Member] = members[question.Member].Ranking[question.Rank];
        }
    }

    private void TakeBackYes(Question question)
    {
        if (question.Circuit is null)
        {
            simplex.Fixed[question.Member] = null;
        }
        else
        {
            simplex.Cuts.RemoveAt(simplex.Cuts.Count - 1);
        }
    }

    private void AnswerNo(ReplyNode node, Question question)
    {
        exclusions.Add(question.Member, question.Circuit);
        Forget(node, question.Member);
    }

    private void Forget(ReplyNode node, int member)
    {
        foreach (var (_, basis) in node.Probes[member])
        {
            spare.Push(basis);
        }

        node.Probes[member].Clear();
        node.IsProbed[member] = false;
    }

    private double Losses()
    {
        limits.Meter.Charge(50 + (3 * members.Length));
        return exclusions.Losses();
    }

    private EnvelopeBasis NewBasis()
    {
        var basis = new EnvelopeBasis(program);
        Bytes += basis.Bytes;
        return basis;
    }
}
