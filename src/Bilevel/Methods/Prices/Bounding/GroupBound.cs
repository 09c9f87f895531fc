using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// Lifts the root's bound by Lagrangian decomposition. Each <see cref="FollowerGroup"/> has its own copy of the prices, and pays
/// for them what the <see cref="RootShares"/> say. The objectives of disjoint groups then add up to the whole, less a rest that
/// the root bounds. So whatever they gain over their parts of the root's bound adds up too.
/// <para>
/// A group begins once its halves are done, and the open groups get equal effort. The last holds all followers: it has the
/// model's own objective, so its points are the model's, and it closes the gap.
/// </para>
/// </summary>
internal sealed class GroupBound
{
    // A group goes on for this much effort before the next has its turn.
    private const long Slice = 1_000_000;

    private readonly PricedFollower[] followers;
    private readonly RootShares root;
    private readonly Limits limits;
    private readonly Action<PricedReply[], double> onPoint;
    private readonly FollowerGroup whole;
    private readonly PriorityQueue<FollowerGroup, long> open = new();

    public GroupBound(PricedFollower[] followers, RootShares root, Limits limits, Action<PricedReply[], double> onPoint)
    {
        (this.followers, this.root, this.limits, this.onPoint) = (followers, root, limits, onPoint);
        whole = Grouping.Of(followers, root, limits.Deadline);
        open.EnqueueRange(whole.Singles, 0);
    }

    public double Bound => root.Bound + whole.Gain - (Tolerance.Rounding * (Math.Abs(root.Bound) + whole.Gain));

    public bool IsDone => open.Count == 0;

    public long Solves { get; private set; }

    public long Bytes => open.UnorderedItems.Sum(item => item.Element.Tree?.Bytes ?? 0);

    /// <summary>Gives one group its turn.</summary>
    /// <param name="cutoff">No more than this needs to be proved.</param>
    /// <param name="estimate">A finite guess at the optimum.</param>
    public void Step(double cutoff, double estimate)
    {
        Meter meter = limits.Meter;
        long end = meter.Effort + Slice;
        FollowerGroup group = open.Dequeue();
        ReplyTree tree = group.Tree ?? Begin(group, Math.Min(estimate, cutoff) - root.Bound);

        // A little beyond the cutoff, so that it is still reached after rounding.
        cutoff = group == whole ? cutoff + (Tolerance.Tie * Math.Abs(root.Bound)) : double.PositiveInfinity;
        do
        {
            var (effort, solves) = (meter.Effort, tree.Solves);
            group.Step(cutoff);
            group.Effort += meter.Effort - effort;
            Solves += tree.Solves - solves;
        }
        while (!group.IsDone && meter.Effort < end && !meter.IsTurnOver);

        if (!group.IsDone)
        {
            open.Enqueue(group, group.Effort);
        }
        else if (group.Parent is FollowerGroup parent && parent.Halves.All(half => half.IsDone))
        {
            open.Enqueue(parent, 0);
        }
    }

    private ReplyTree Begin(FollowerGroup group, double gap)
    {
        ReplyRanking[] rankings = Array.ConvertAll(group.Members, member => followers[member].Ranking);
        EnvelopeProgram program = root.Program;
        double least = Tolerance.Negligible * (Math.Abs(root.Bound) + (program.Domain.Scale * program.CostScale));
        double guess = Math.Max(gap, least) * group.Members.Length / followers.Length;
        if (group == whole)
        {
            group.Begin(new(program, rankings, limits, onPoint), root.Bound, guess);
        }
        else
        {
            group.Begin(new(root.ProgramOf(group.Members), rankings, limits, null), root.BoundOf(group.Members), guess);
        }

        return group.Tree!;
    }
}
