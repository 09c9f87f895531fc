using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Bounds the plans of a box by the sum of one <see cref="PartCut"/> for each part, least over the leader's own rows. If that is
/// too low but the sum at the node's plan is not, the choice that lowers it most is split off, and the rest is tried again. So
/// under a budget of five lines, those of which even five gain too little are never tried.
/// <para>A child inherits the cuts, and solves again only the parts whose cuts have moved most.</para>
/// </summary>
internal sealed class PlanCuts(Problem problem, RegionBound regions, CutTuning tuning, Limits limits) : IDisposable
{
    // The cuts that are kept may have moved by this share of what their sum has above the cutoff.
    private const double MostDrift = 0.1;

    // A cut is made anew once the step has changed by this factor.
    private const double Outdated = 2;

    // By place in a plan: that of the sum which was tried last.
    private readonly double[] slopes = new double[problem.Levels.Leaders.Length];
    private ShiftedReply[]? replies;

    /// <summary>The least bound of the regions that they have closed, in the program's units.</summary>
    public double ClosedBound { get; private set; } = double.PositiveInfinity;

    private ShiftedReply[] Replies =>
        replies ??= Array.ConvertAll(tuning.Goals, goal => new ShiftedReply(goal, problem.Levels.Whole, limits));

    private double Step => tuning.Step;

    private AffineForm OwnCosts =>
        field ??= problem.Kkt.Objective with { Entries = problem.Levels.LeadersTerms(problem.Kkt.Objective.Entries) };

    /// <summary>
    /// Splits a child off a node that has a plan. Null if the cuts close a region of the node instead, or are too low to help.
    /// </summary>
    public PlanNode? SplitOff(PlanNode node)
    {
        var (plan, step) = (node.Plan!, Step);
        PartCut?[] cuts = node.Cuts = node.Cuts is null ? new PartCut?[Replies.Length] : [.. node.Cuts];
        double[] drifts = Array.ConvertAll(cuts, cut => IsUpToDate(cut) ? cut!.DriftTo(plan) : double.PositiveInfinity);
        bool hasTried = false;
        while (true)
        {
            double drift = drifts.Sum(), room = double.IsFinite(drift) ? RoomAt(plan, cuts) : double.NegativeInfinity;
            bool areGoodEnough = drift == 0 || drift <= MostDrift * room;

            // Most nodes have spent the budget, and are closed as soon as their plan is.
            if (room >= 0 && (areGoodEnough || !hasTried) && TryClose(node, cuts!))
            {
                return null;
            }

            // A cut from a step that has proved too long may be flat, and would keep all below this node from closing.
            int part = !areGoodEnough ? Array.IndexOf(drifts, drifts.Max())
                : room < 0 ? Array.FindIndex(cuts, cut => cut!.Step > step)
                : -1;
            if (part < 0)
            {
                return room >= 0 ? SplitAtSteepest(node) : null;
            }

            limits.Deadline.ThrowIfPassed();
            (cuts[part], drifts[part], hasTried) = (Replies[part].CutAt(node.Box, plan, step), 0, hasTried || room >= 0);
            if (cuts[part] is null)
            {
                return null;
            }
        }
    }

    /// <summary>A bound on all plans in the program's units, perhaps minus infinity, from cuts at the cheapest.</summary>
    public double BoundOfAll(double[] cheapest)
    {
        List<PartCut> cuts = [];
        foreach (ShiftedReply reply in Replies)
        {
            limits.Deadline.ThrowIfPassed();
            if (reply.FlatCutAt(cheapest, Step) is not PartCut cut)
            {
                return double.NegativeInfinity;
            }

            cuts.Add(cut);
        }

        PlanBox region = problem.Levels.Whole.Copy();
        double bound = Narrow(region, cheapest, [.. cuts]);
        return region.EndsWithin(problem.Levels.Whole).Length == 0 ? bound : double.NegativeInfinity;
    }

    /// <summary>About how far some cuts put a plan above the cutoff, in the model's units. They must hold there.</summary>
    public double RoomAt(double[] plan, PartCut?[] cuts)
    {
        limits.Meter.Charge(plan.Length + (40 * cuts.Length));
        double room = OwnCosts.Sum(plan) - problem.Program.Unscale(problem.Incumbent.Cutoff);
        foreach (PartCut? cut in cuts)
        {
            room += cut?.Least.Sum(plan) ?? double.NegativeInfinity;
        }

        return room;
    }

    public void Dispose() => Array.ForEach(replies ?? [], reply => reply.Dispose());

    private bool IsUpToDate(PartCut? cut) => cut is not null && Math.Max(cut.Step / Step, Step / cut.Step) < Outdated;

    // Narrows a box to where the cuts hold, and returns their bound there in the program's units.
    private double Narrow(PlanBox region, double[] plan, PartCut[] cuts)
    {
        double constant = 0;
        Array.Clear(slopes);
        foreach (PartCut cut in cuts)
        {
            region.Keep(cut.Ends);
            constant += cut.Least.Constant.Value;
            Array.ForEach(cut.Least.Entries, term => slopes[term.Column] += term.Value);
        }

        return (constant + regions.LeastOfLeader(region, plan, slopes)) / problem.Program.Unit;
    }

    private bool TryClose(PlanNode node, PartCut[] cuts)
    {
        PlanBox region = node.Box.Copy();
        double bound = Narrow(region, node.Plan!, cuts);
        if (bound >= problem.Incumbent.Cutoff)
        {
            ClosedBound = Math.Min(ClosedBound, bound);
            node.Close(region);
            return true;
        }

        return false;
    }

    private PlanNode? SplitAtSteepest(PlanNode node)
    {
        var (box, plan) = (node.Box, node.Plan!);
        var (steepest, largest, total) = (-1, 0.0, 0.0);
        foreach (int place in problem.Levels.Links)
        {
            double fall = slopes[place] * (plan[place] - (slopes[place] > 0 ? box.Lower : box.Upper)[place]);
            (steepest, largest) = fall > largest ? (place, fall) : (steepest, largest);
            total += fall;
        }

        return steepest < 0
            ? null
            : node.SplitOff(new(steepest, Math.Sign(slopes[steepest]), plan[steepest]), largest / (largest + total));
    }
}
