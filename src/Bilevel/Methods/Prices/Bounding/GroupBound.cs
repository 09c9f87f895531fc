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
    private readonly BranchingTrials trials = new();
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

    public long Bytes => open.UnorderedItems.Sum(item => item.Element.Search?.Tree.Bytes ?? 0);

    /// <summary>Gives one group its turn.</summary>
    /// <param name="cutoff">No more than this needs to be proved.</param>
    /// <param name="estimate">A finite guess at the optimum.</param>
    public void Step(double cutoff, double estimate)
    {
        FollowerGroup group = open.Dequeue();
        Meter meter = limits.Meter;
        long start = meter.Effort;
        double part = group == whole ? root.Bound : root.BoundOf(group.Members);
        Passes search = group.Search ??= Begin(group, part, Math.Min(estimate, cutoff) - root.Bound);

        // What would be enough beside the others' gains, and a little more so that it still is after rounding.
        double enough = part + group.Gain + (cutoff - Bound) + (Tolerance.Tie * Math.Abs(root.Bound));
        long solves = search.Tree.Solves;
        do
        {
            group.IsDone = !search.Step(enough) || (group == whole && search.Bound >= enough);
        }
        while (!group.IsDone && search.Bound < enough && meter.Effort < start + Slice && !meter.IsTurnOver);

        group.Effort += meter.Effort - start;
        Solves += search.Tree.Solves - solves;
        group.Raise(search.Bound - part);
        group.Search = group.IsDone ? null : search;
        if (!group.IsDone)
        {
            open.Enqueue(group, group.Effort);
        }
        else if (group.Parent is FollowerGroup parent && parent.Halves.All(half => half.IsDone))
        {
            open.Enqueue(parent, 0);
        }
    }

    private Passes Begin(FollowerGroup group, double part, double gap)
    {
        PricedFollower[] members = Array.ConvertAll(group.Members, member => followers[member]);
        ReplyTree tree = group == whole
            ? new(root.Program, members, limits, onPoint)
            : new(root.ProgramOf(group.Members), members, limits, null);
        double least = Tolerance.Negligible * (Math.Abs(root.Bound) + (root.Program.Domain.Scale * root.Program.CostScale));
        return new(tree, part, group.Gain, Math.Max(gap, least) * members.Length / followers.Length, trials);
    }
}
