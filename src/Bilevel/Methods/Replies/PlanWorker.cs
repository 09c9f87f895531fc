using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// One thread of a <see cref="PlanSearch"/>, with its own linear programs. Where no cuts do, the <see cref="RegionBound"/> mostly
/// closes the region of a node's plan. If not, the replies fix the pairs there, and what is left goes to a tree, which is a
/// single LP unless the leader has other integers.
/// </summary>
internal sealed class PlanWorker : IDisposable
{
    private readonly Problem problem;
    private readonly Limits limits;
    private readonly FollowerOracle oracle;
    private readonly LeaderProgram leader;
    private readonly RegionBound regions;
    private readonly KnownReplies? known;
    private readonly CutTuning tuning;
    private readonly PlanCuts cuts;
    private readonly CutTrial trial;
    private double closedBound = double.PositiveInfinity;
    private TreeSearch? finishing;

    public PlanWorker(Problem problem, KnownReplies? known, CutTuning tuning, Limits limits)
    {
        Levels levels = problem.Levels;
        (this.problem, this.known, this.tuning, this.limits) = (problem, known, tuning, limits);
        (oracle, leader) = (new(levels, limits), new(levels, limits));
        regions = new(levels, oracle, leader, limits);
        cuts = new(problem, regions, tuning, limits);
        trial = new(problem, oracle, leader, regions, cuts);
    }

    /// <summary>The least bound of the regions that it has closed.</summary>
    public double ClosedBound => Math.Min(closedBound, cuts.ClosedBound);

    public long Iterations { get; private set; }

    /// <summary>Whether it has a region that a tree has yet to finish.</summary>
    public bool IsBusy => finishing is not null;

    /// <summary>Whether a tree or a reply has left a region in doubt.</summary>
    public bool IsInDoubt { get; private set; }

    /// <summary>About the memory that one takes. A part has up to three programs besides that of its reply.</summary>
    public static long BytesFor(Levels levels) =>
        levels.Parts.Sum(part => 4 * Engines.Bytes(part.Conditions?.Program ?? part.Program));

    /// <summary>A rough bound on all plans in the program's units, perhaps minus infinity.</summary>
    public double BoundOfAll() =>
        WholePlanIn(problem.Levels.Whole) is double[] plan ? cuts.BoundOfAll(plan) : double.NegativeInfinity;

    /// <summary>Goes on with its tree, or else splits a node. False if there is none.</summary>
    public bool Step(OpenPlans open, Action? onStep)
    {
        if (finishing is not null)
        {
            Finish(finishing, onStep);
            return true;
        }

        if (open.Take() is not PlanNode node)
        {
            return false;
        }

        if (node.Plan is null && WholePlanIn(node.Box) is double[] plan)
        {
            (node.Plan, Iterations) = (plan, Iterations + 1);
            if (tuning.CountPlan(open.ClosedShare) && trial.Suits(node.Box, plan))
            {
                tuning.Record(trial.Run(node.Box, plan));
            }
        }

        open.Leave(node, node.Plan is null ? null : node.SplitOff(tuning.DoCutsPay ? cuts : null, CloseRegion));
        return true;
    }

    public void Dispose()
    {
        finishing?.Release();
        cuts.Dispose();
        regions.Dispose();
        leader.Dispose();
        oracle.Dispose();
    }

    // The region in which a part goes on having no optimum.
    private PlanBox RegionWithout(Reply stuck, PlanBox box, double[] plan)
    {
        IsInDoubt |= stuck.Status == LpStatus.Doubt;
        PlanBox region = box.Copy();
        Region.Narrow(region, plan, stuck, keepsSlack: false);
        return region;
    }

    private double[]? WholePlanIn(PlanBox box)
    {
        double[]? plan = leader.PlanIn(box);
        Array.ForEach(plan is null ? [] : problem.Levels.Links, place => plan![place] = Math.Round(plan[place]) + 0.0);
        return plan;
    }

    private PlanBox CloseRegion(PlanNode node) => CloseByKnown(node.Box, node.Plan!) ?? Close(node.Box, node.Plan!);

    // Returns the plan's region if the parts' separate bounds close it.
    private PlanBox? CloseByKnown(PlanBox box, double[] plan)
    {
        PlanBox region = box.Copy();
        return known is not null && IsClosedBy(known.Narrow(region, plan, oracle.Replies, regions)) ? region : null;
    }

    // Keeps a bound, given in the model's units, if it leaves no room for a better point.
    private bool IsClosedBy(double least)
    {
        double bound = least / problem.Program.Unit;
        bool isClosed = bound >= problem.Incumbent.Cutoff;
        closedBound = isClosed ? Math.Min(closedBound, bound) : closedBound;
        return isClosed;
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

    private void Finish(TreeSearch tree, Action? onStep)
    {
        long before = tree.Iterations;
        Status status = tree.Advance(long.MaxValue, onStep, limits.Meter);
        Iterations += tree.Iterations - before;
        if (status != Status.Limit)
        {
            tree.Release();
            (finishing, closedBound) = (null, Math.Min(closedBound, tree.Bound));
            IsInDoubt |= status == Status.Unproven;
        }
    }
}
