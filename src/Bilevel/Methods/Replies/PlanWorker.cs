using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// One thread of a <see cref="PlanSearch"/>, with its own linear programs. Mostly the <see cref="RegionBound"/> closes the region
/// of a box's plan. If not, the replies fix the pairs there, and what is left goes to a tree, which is a single LP unless the
/// leader has other integers.
/// </summary>
internal sealed class PlanWorker : IDisposable
{
    private readonly Problem problem;
    private readonly Limits limits;
    private readonly FollowerOracle oracle;
    private readonly LeaderProgram leader;
    private readonly RegionBound regions;
    private readonly KnownReplies? known;

    // The places in a plan that a follower sees and that are not fixed.
    private readonly int[] links;
    private TreeSearch? finishing;

    public PlanWorker(Problem problem, KnownReplies? known, Limits limits)
    {
        Levels levels = problem.Levels;
        (this.problem, this.known, this.limits) = (problem, known, limits);
        (oracle, leader) = (new(levels, limits), new(levels, limits));
        regions = new(levels, oracle, leader, limits);
        links = [.. levels.Parts.SelectMany(part => part.Links).Distinct()
            .Where(place => levels.Whole.Lower[place] < levels.Whole.Upper[place])];
    }

    /// <summary>The least bound of the regions that it has closed.</summary>
    public double ClosedBound { get; private set; } = double.PositiveInfinity;

    public long Iterations { get; private set; }

    /// <summary>Whether it has a region that a tree has yet to finish.</summary>
    public bool IsBusy => finishing is not null;

    /// <summary>Whether a tree has left a region in doubt.</summary>
    public bool IsInDoubt { get; private set; }

    /// <summary>About the memory that one takes. A part has up to two programs besides that of its reply.</summary>
    public static long BytesFor(Levels levels) => levels.Parts.Sum(part => 3 * Engines.Bytes(part.Program));

    /// <summary>Goes on with its tree, or else visits a box. False if there is none.</summary>
    public bool Step(OpenPlans open, Action? onStep)
    {
        if (finishing is not null)
        {
            Finish(finishing, onStep);
            return true;
        }

        if (open.Take() is not var (box, share))
        {
            return false;
        }

        open.Leave(box, leader.PlanIn(box) is double[] plan ? Visit(box, plan) : box, share);
        return true;
    }

    public void Dispose()
    {
        finishing?.Release();
        regions.Dispose();
        leader.Dispose();
        oracle.Dispose();
    }

    // The region in which a part goes on having no optimum.
    private static PlanBox RegionWithout(Reply stuck, PlanBox box, double[] plan)
    {
        PlanBox region = box.Copy();
        Region.Narrow(region, plan, stuck, keepsSlack: false);
        return region;
    }

    private PlanBox Visit(PlanBox box, double[] plan)
    {
        Iterations++;
        Array.ForEach(links, place => plan[place] = Math.Round(plan[place]) + 0.0);
        return CloseByKnown(box, plan) ?? Close(box, plan);
    }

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
        ClosedBound = isClosed ? Math.Min(ClosedBound, bound) : ClosedBound;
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
            (finishing, ClosedBound, IsInDoubt) = (null, Math.Min(ClosedBound, tree.Bound), status == Status.Unproven);
        }
    }
}
