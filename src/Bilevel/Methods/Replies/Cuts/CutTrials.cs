using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Chooses the step of the <see cref="PlanCuts"/>, and whether they are used, from a few boxes that are split both with and
/// without them.
/// <para>Let a plan be worse than the cutoff by s, of which a step t loses about k t. The slopes of a cut go with 1 / t, so it
/// rules out the choices that save the followers less than t (s - k t). That is greatest where half of s is lost.</para>
/// </summary>
internal sealed class CutTrials(
    Problem problem, FollowerOracle oracle, LeaderProgram leader, RegionBound regions, PlanCuts cuts, double worthwhile)
{
    private const double WantedLoss = 0.5;

    // The n-th trial changes the step by at most the n-th root of this factor. From the last of the first trials on, n stays.
    private const double LargestChange = 4;
    private const int FirstTrials = 6;

    // What is left of the earlier trials' counts after the next.
    private const double Memory = 0.8;

    private double childrenWith, childrenWithout;
    private long nextTrial;
    private int trials;

    public bool DoCutsPay => childrenWith < worthwhile * childrenWithout;

    /// <summary>Takes a box and its plan for a trial if one is due after so many plans, and if they can tell anything.</summary>
    public void Consider(PlanBox box, double[] plan, long plans)
    {
        if (plans < nextTrial || !HasAnotherPlan(box, plan))
        {
            return;
        }

        if (oracle.Ask(plan) is null && regions.RegionOf(box, plan, isExact: false) is var region
            && regions.LeastIn(region, plan) - problem.Program.Unscale(problem.Incumbent.Cutoff) is > 0 and < double.MaxValue
                and double room)
        {
            Compare(box, plan, region, room);
        }

        nextTrial = plans + (trials is > 0 and < FirstTrials ? 1 : DoCutsPay ? plans / 4 : plans);
    }

    private bool HasAnotherPlan(PlanBox box, double[] plan) =>
        leader.OppositePlanIn(box) is double[] other
        && Array.Exists(problem.Levels.Links, place => Math.Round(other[place]) != plan[place]);

    // The replies close the region by so much room.
    private void Compare(PlanBox box, double[] plan, PlanBox region, double room)
    {
        var (with, without) = (new PlanNode(box.Copy(), share: 0) { Plan = plan }, new PlanNode(box.Copy(), share: 0));
        childrenWith = (Memory * childrenWith) + ChildrenOf(with, cuts, region);
        childrenWithout = (Memory * childrenWithout) + ChildrenOf(without, used: null, region);
        double loss = Math.Max(0, 1 - (cuts.RoomAt(plan, with.Cuts!) / room));
        double change = Math.Clamp(WantedLoss / loss, 1 / LargestChange, LargestChange);
        cuts.Step *= Math.Pow(change, 1.0 / Math.Min(++trials, FirstTrials));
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
