using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// What each part's earlier replies cost the leader at least, and in which regions. A part that depends on few of the leader's
/// choices, such as an hour of the night, then needs no LP for most plans.
/// <para>A part's regions form a search tree. If l_1 to l_k are the bounds of one, a plan that keeps them all is answered by it,
/// and one that first breaks l_i is looked for under its child i. The trees only grow, so all threads share them.</para>
/// </summary>
internal sealed class KnownReplies(Levels levels, Limits limits)
{
    // Regions along one long integer range would form a list.
    private const int MostDepth = 64;

    private readonly Known?[] roots = new Known?[levels.Parts.Length];
    private long bytes;

    /// <summary>
    /// Narrows a box to a region of a plan, and returns a bound on the minimised objective there, in the model's units. That is
    /// minus infinity if a part has no optimum. What is not yet known is worked out with the caller's own replies and bound.
    /// </summary>
    public double Narrow(PlanBox box, double[] plan, Reply[] replies, RegionBound regions)
    {
        double least = 0;
        for (int part = 0; part < replies.Length; part++)
        {
            if (Find(part, plan, replies[part], regions) is not Known known || double.IsNegativeInfinity(known.Least))
            {
                return double.NegativeInfinity;
            }

            least += known.Least;
            box.Keep(known.Ends);
        }

        return least + regions.LeastOfLeader(box, plan);
    }

    private Known? Find(int part, double[] plan, Reply reply, RegionBound regions)
    {
        ref Known? slot = ref roots[part];
        int depth = 0;
        for (; Volatile.Read(ref slot) is Known known; depth++)
        {
            limits.Meter.Charge(20 + known.Ends.Length);
            if (PlanEnd.FirstBroken(known.Ends, plan) is not (>= 0 and int broken))
            {
                return known;
            }

            slot = ref known.Children[broken];
        }

        Known? found = Ask(part, plan, reply, regions);
        if (found is not null && depth < MostDepth && bytes < limits.Bytes
            && Interlocked.CompareExchange(ref slot, found, null) is null)
        {
            Interlocked.Add(ref bytes, 96 + (24L * found.Ends.Length));
        }

        return found;
    }

    private Known? Ask(int part, double[] plan, Reply reply, RegionBound regions)
    {
        limits.Deadline.ThrowIfPassed();
        reply.Solve(plan);
        if (reply.Status != LpStatus.Optimal)
        {
            return null;
        }

        PlanBox region = levels.Whole.Copy();
        double least = regions.NarrowFor(part, region, plan);
        return new(region.EndsWithin(levels.Whole), least);
    }

    private sealed record Known(PlanEnd[] Ends, double Least)
    {
        public Known?[] Children { get; } = new Known?[Ends.Length];
    }
}
