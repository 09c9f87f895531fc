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

    public int OpenCount => open.Count;

    public long Solves { get; private set; }

    public long Bytes => open.UnorderedItems.Sum(item => item.Element.Search?.Tree.Bytes ?? 0);

    /// <summary>Whether it has more to prove below a cutoff.</summary>
    public bool IsShortOf(double cutoff) => !IsDone && Bound < cutoff;

    /// <summary>Gives a turn to one group for each thread. Open groups share no follower.</summary>
    /// <param name="cutoff">No more than this needs to be proved.</param>
    /// <param name="estimate">A finite guess at the optimum.</param>
    /// <param name="threads">How many it may use.</param>
    public void Step(double cutoff, double estimate, int threads)
    {
        FollowerGroup[] groups = [.. Enumerable.Range(0, Math.Min(threads, open.Count)).Select(_ => open.Dequeue())];
        Array.ForEach(groups, group => group.Search ??= Begin(group, Math.Min(estimate, cutoff) - root.Bound));
        long start = limits.Meter.Effort, solves = groups.Sum(group => group.Search!.Tree.Solves);

        // A little more than is missing, so that it is still enough after rounding.
        double missing = cutoff - Bound + (Tolerance.Tie * Math.Abs(root.Bound));
        Threads.ForEach(groups.Length, groups.Length, index => Search(groups[index], missing, start + (Slice * groups.Length)));
        Solves += groups.Sum(group => group.Search!.Tree.Solves) - solves;
        foreach (FollowerGroup group in groups)
        {
            group.Effort += (limits.Meter.Effort - start) / groups.Length;
            group.Raise(group.Search!.Bound - PartOf(group));
            if (!group.IsDone)
            {
                open.Enqueue(group, group.Effort);
                continue;
            }

            group.Search = null;
            if (group.Parent is FollowerGroup parent && parent.Halves.All(half => half.IsDone && half.Search is null))
            {
                open.Enqueue(parent, 0);
            }
        }
    }

    private double PartOf(FollowerGroup group) => group == whole ? root.Bound : root.BoundOf(group.Members);

    private void Search(FollowerGroup group, double missing, long end)
    {
        Passes search = group.Search!;
        double enough = PartOf(group) + group.Gain + missing;
        do
        {
            group.IsDone = !search.Step(enough) || (group == whole && search.Bound >= enough);
        }
        while (!group.IsDone && search.Bound < enough && limits.Meter.Effort < end && !limits.Meter.IsTurnOver);
    }

    private Passes Begin(FollowerGroup group, double gap)
    {
        PricedFollower[] members = Array.ConvertAll(group.Members, member => followers[member]);
        ReplyTree tree = group == whole
            ? new(root.Program, members, limits, onPoint)
            : new(root.ProgramOf(group.Members), members, limits, null);
        if (group == whole)
        {
            // The two ways may be close in small groups, and far apart in this one.
            trials.Reopen();
        }

        double least = Tolerance.Negligible * (Math.Abs(root.Bound) + (root.Program.Domain.Scale * root.Program.CostScale));
        return new(tree, PartOf(group), group.Gain, Math.Max(gap, least) * members.Length / followers.Length, trials);
    }
}
