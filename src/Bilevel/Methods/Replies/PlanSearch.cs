using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// A search over the leader's plans, for models in which the followers see only bounded integers of the leader, or in
/// which whole plans suffice (<see cref="ZeroSum"/>).
/// <para>A node is a box of plans. The followers reply to one plan in it, and their replies hold in a <see cref="Region"/> of the
/// box. Mostly the <see cref="RegionBound"/> closes that region. If not, the replies fix the pairs there, and what is left goes
/// to a tree, which is a single LP unless the leader has other integers. With l_1 to l_k as the bounds that cut the region out of
/// the box, child i keeps l_1 to l_(i-1) and breaks l_i. So a choice that no reply depends on is never branched on.</para>
/// <para>Each child counts for an equal part of its parent, so the closed leaves tell how far the search has come (Kilby et al.
/// 2006).</para>
/// </summary>
internal sealed class PlanSearch : IContender
{
    // The open nodes may take this much whatever the memory limit.
    private const long LeastBytes = 1 << 20;

    // With so much of the tree closed, its end is in sight, and it gets more of the effort.
    private const double Promising = 0.005;
    private const double PromisingShare = 4;

    // The share rises on with the part that is closed, by so much in all.
    private const double ClosingShare = 40;

    private readonly Problem problem;
    private readonly Limits limits;
    private readonly FollowerOracle oracle;
    private readonly LeaderProgram leader;
    private readonly RegionBound regions;

    // The places in a plan that a follower sees and that are not fixed.
    private readonly int[] links;

    // Null with a single part, whose regions the search itself never enters twice.
    private readonly KnownReplies? known;

    // Boxes that are done but for what lies outside a region, or not begun, and the share of the tree that each child has.
    private readonly Stack<(PlanBox Box, PlanBox? Region, double Share)> open = [];
    private TreeSearch? finishing;
    private double closedBound = double.PositiveInfinity;
    private double closedShare;

    private PlanSearch(Problem problem, Levels levels, Limits limits)
    {
        (this.problem, this.limits, oracle, leader) = (problem, limits, new(levels, limits), new(levels, limits));
        regions = new(levels, oracle, leader, limits);
        known = levels.Parts.Length > 1 ? new(levels, oracle.Replies, regions, limits) : null;
        links = [.. levels.Parts.SelectMany(part => part.Links).Distinct()
            .Where(place => levels.Whole.Lower[place] < levels.Whole.Upper[place])];
        open.Push((levels.Whole.Copy(), null, 1));

        // To take a part out of the KKT system costs about as much as to load it a hundred times.
        Array.ForEach(levels.Parts, part => limits.Meter.Charge(100 * part.Effort));
    }

    public double Bound { get; private set; } = double.NegativeInfinity;

    public long Iterations { get; private set; }

    /// <summary>It has no bound to compete with until it is done.</summary>
    public double LeastShare =>
        closedShare >= Promising ? PromisingShare + (ClosingShare * closedShare)
        : problem.HasCheapReplies || problem.Kkt.Gates.Count > 0 ? 1 : 0;

    public bool MayLead => false;

    /// <summary>The search, or null if more than finitely many values of what the followers see may matter.</summary>
    public static PlanSearch? For(Problem problem, Limits limits)
    {
        KktSystem kkt = problem.Kkt;
        bool isFinite = !Enumerable.Range(0, kkt.Quantities.Count).Any(index => kkt.Quantities[index] is var row
            && (row.Role == Role.Stationarity || kkt.IsFollowers(index)) && Array.Exists(row.Terms ?? [], IsEndless));
        return kkt.Pairs.Count > 0 && (isFinite || ZeroSum.HasWholeOptimum(problem))
            ? new(problem, problem.Levels, limits)
            : null;

        bool IsEndless(Entry term) =>
            kkt.Quantities[term.Column] is { Role: Role.Variable } link && !kkt.IsFollowers(term.Column)
            && link.Lower < link.Upper && !(link.IsInteger && Math.Max(-link.Lower, link.Upper) <= int.MaxValue);
    }

    public Status TakeTurn(Action? onStep)
    {
        Incumbent incumbent = problem.Incumbent;
        while (finishing is not null || open.Count > 0)
        {
            limits.Deadline.ThrowIfPassed();
            onStep?.Invoke();
            if (incumbent.IsUnbounded || limits.Meter.IsTurnOver)
            {
                return incumbent.IsUnbounded ? Status.Unbounded : Status.Limit;
            }

            if (32L * open.Count * problem.Levels.Leaders.Length > Math.Max(limits.Bytes, LeastBytes))
            {
                return Status.Unproven;
            }

            if (finishing is null)
            {
                Visit(open.Peek().Share, TakeBox());
            }
            else if (Finish(finishing, onStep) == Status.Unproven)
            {
                return Status.Unproven;
            }
        }

        Bound = Math.Min(closedBound, incumbent.Value);
        return incumbent.IsUnbounded ? Status.Unbounded : incumbent.Best is null ? Status.Infeasible : Status.Optimal;
    }

    public void Dispose()
    {
        finishing?.Release();
        regions.Dispose();
        leader.Dispose();
        oracle.Dispose();
    }

    // Null if the last node has no child left.
    private PlanBox? TakeBox()
    {
        var (box, region, _) = open.Peek();
        for (int place = 0; region is not null && place < box.Lower.Length; place++)
        {
            if (box.Lower[place] < region.Lower[place])
            {
                PlanBox child = box.Copy();
                (child.Upper[place], box.Lower[place]) = (region.Lower[place] - 1, region.Lower[place]);
                return child;
            }

            if (box.Upper[place] > region.Upper[place])
            {
                PlanBox child = box.Copy();
                (child.Lower[place], box.Upper[place]) = (region.Upper[place] + 1, region.Upper[place]);
                return child;
            }
        }

        open.Pop();
        return region is null ? box : null;
    }

    private void Visit(double share, PlanBox? box)
    {
        if (box is null)
        {
            return;
        }

        int children = 0;
        if (leader.PlanIn(box) is double[] plan)
        {
            Iterations++;
            Array.ForEach(links, place => plan[place] = Math.Round(plan[place]) + 0.0);
            PlanBox region = CloseByKnown(box, plan) ?? Close(box, plan);
            for (int place = 0; place < box.Lower.Length; place++)
            {
                children += (box.Lower[place] < region.Lower[place] ? 1 : 0) + (box.Upper[place] > region.Upper[place] ? 1 : 0);
            }

            open.Push((box, region, share / Math.Max(children, 1)));
        }

        closedShare += children == 0 ? share : 0;
    }

    // Returns the plan's region if the parts' separate bounds close it.
    private PlanBox? CloseByKnown(PlanBox box, double[] plan)
    {
        PlanBox region = box.Copy();
        return known is not null && IsClosedBy(known.Narrow(region, plan)) ? region : null;
    }

    // Keeps a bound, given in the model's units, if it leaves no room for a better point.
    private bool IsClosedBy(double least)
    {
        double bound = least / problem.Program.Unit;
        bool isClosed = bound >= problem.Incumbent.Cutoff;
        closedBound = isClosed ? Math.Min(closedBound, bound) : closedBound;
        return isClosed;
    }

    // The region in which a part goes on having no optimum.
    private static PlanBox RegionWithout(Reply stuck, PlanBox box, double[] plan)
    {
        PlanBox region = box.Copy();
        Region.Narrow(region, plan, stuck, keepsSlack: false);
        return region;
    }

    // Returns the plan's region, which is closed or left to the finishing tree.
    private PlanBox Close(PlanBox box, double[] plan)
    {
        if (oracle.Ask(plan) is Reply without)
        {
            return RegionWithout(without, box, plan);
        }

        PlanBox region = regions.RegionOf(box, plan, isExact: false);
        double least = regions.LeastIn(region, plan);
        if (IsClosedBy(least) || regions.BreaksRow(region, plan, oracle.Point(plan)))
        {
            return region;
        }

        ReplyPoints.Offer(problem, oracle, plan);
        if (IsClosedBy(least))
        {
            return region;
        }

        Reply? stuck = oracle.Settle(reply => reply.HasTiedValues || reply.HasTiedMultipliers);
        region = stuck is null ? regions.RegionOf(box, plan, isExact: true) : RegionWithout(stuck, box, plan);
        finishing = stuck is null ? new(oracle.Restrict(problem.Program, region), problem.Incumbent, limits, new()) : null;
        return region;
    }

    private Status Finish(TreeSearch tree, Action? onStep)
    {
        long before = tree.Iterations;
        Status status = tree.Advance(long.MaxValue, onStep, limits.Meter);
        Iterations += tree.Iterations - before;
        if (status != Status.Limit)
        {
            tree.Release();
            (finishing, closedBound) = (null, Math.Min(closedBound, tree.Bound));
        }

        return status;
    }
}
