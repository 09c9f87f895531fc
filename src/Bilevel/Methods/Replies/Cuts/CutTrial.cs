using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>Splits a box both with and without <see cref="PlanCuts"/>, for the <see cref="CutTuning"/>.</summary>
internal sealed class CutTrial(Problem problem, FollowerOracle oracle, LeaderProgram leader, RegionBound regions, PlanCuts cuts)
{
    /// <summary>Whether a box has plans besides this one, as far as one LP can tell.</summary>
    public bool Suits(PlanBox box, double[] plan) =>
        leader.OppositePlanIn(box) is double[] other
        && Array.Exists(problem.Levels.Links, place => Math.Round(other[place]) != plan[place]);

    /// <summary>Null unless the replies to the plan show it to be worse than the cutoff.</summary>
    public CutOutcome? Run(PlanBox box, double[] plan)
    {
        if (oracle.Ask(plan) is not null)
        {
            return null;
        }

        PlanBox region = regions.RegionOf(box, plan, isExact: false);
        double room = regions.LeastIn(region, plan) - problem.Program.Unscale(problem.Incumbent.Cutoff);
        if (!(room > 0 && double.IsFinite(room)))
        {
            return null;
        }

        var node = new PlanNode(box.Copy(), share: 0) { Plan = plan };
        var (with, without) = (ChildrenOf(node, cuts, region), ChildrenOf(new(box.Copy(), share: 0), used: null, region));
        return new(with, without, Math.Max(0, 1 - (cuts.RoomAt(plan, node.Cuts!) / room)));
    }

    private int ChildrenOf(PlanNode node, PlanCuts? used, PlanBox region)
    {
        int count = 0;
        while (node.SplitOff(used, _ => region) is PlanNode child)
        {
            count += leader.PlanIn(child.Box) is null ? 0 : 1;
        }

        return count;
    }
}

/// <param name="With">The box's children that have a plan, with the cuts.</param>
/// <param name="Without">The same without them.</param>
/// <param name="Loss">The share of the plan's distance from the cutoff that the cuts lose. It is infinite without any.</param>
internal readonly record struct CutOutcome(int With, int Without, double Loss);
