using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// What each part's earlier replies cost the leader at least, and in which regions. A part that depends on few of the leader's
/// choices, such as an hour of the night, then needs no LP for most plans.
/// <para>A part's regions form a search tree. If l_1 to l_k are the bounds of one, a plan that keeps them all is answered by it,
/// and one that first breaks l_i is looked for under its child i.</para>
/// </summary>
internal sealed class KnownReplies(Levels levels, Reply[] replies, RegionBound regions, Limits limits)
{
    // Regions along one long integer range would form a list.
    private const int MostDepth = 64;

    private readonly Known?[] roots = new Known?[replies.Length];
    private long bytes;

    /// <summary>
    /// Narrows a box to a region of a plan, and returns a bound on the minimised objective there, in the model's units. That is
    /// minus infinity if a part has no optimum.
    /// </summary>
    public double Narrow(PlanBox box, double[] plan)
    {
        double least = 0;
        for (int part = 0; part < replies.Length; part++)
        {
            if (Find(part, plan) is not Known known || double.IsNegativeInfinity(known.Least))
            {
                return double.NegativeInfinity;
            }

            least += known.Least;
            foreach (var (place, sign, value) in known.Ends)
            {
                ref double end = ref (sign > 0 ? box.Lower : box.Upper)[place];
                end = sign * (value - end) > 0 ? value : end;
            }
        }

        return least + regions.LeastOfLeader(box, plan);
    }

    private Known? Find(int part, double[] plan)
    {
        ref Known? slot = ref roots[part];
        int depth = 0;
        for (; slot is not null; depth++)
        {
            limits.Meter.Charge(20 + slot.Ends.Length);
            if (slot.FirstBrokenBy(plan) is not (>= 0 and int broken))
            {
                return slot;
            }

            slot = ref slot.Children[broken];
        }

        Known? found = Ask(part, plan);
        if (found is not null && depth < MostDepth && bytes < limits.Bytes)
        {
            (slot, bytes) = (found, bytes + 96 + (24L * found.Ends.Length));
        }

        return found;
    }

    private Known? Ask(int part, double[] plan)
    {
        limits.Deadline.ThrowIfPassed();
        replies[part].Solve(plan);
        if (replies[part].Status != LpStatus.Optimal)
        {
            return null;
        }

        PlanBox region = levels.Whole.Copy();
        double least = regions.NarrowFor(part, region, plan);
        List<End> ends = [];
        for (int place = 0; place < plan.Length; place++)
        {
            if (region.Lower[place] > levels.Whole.Lower[place])
            {
                ends.Add(new(place, 1, region.Lower[place]));
            }

            if (region.Upper[place] < levels.Whole.Upper[place])
            {
                ends.Add(new(place, -1, region.Upper[place]));
            }
        }

        return new([.. ends], least);
    }

    // The statement Sign * (x - Value) >= 0 on the plan's variable x at a place.
    private readonly record struct End(int Place, int Sign, double Value);

    private sealed record Known(End[] Ends, double Least)
    {
        public Known?[] Children => field ??= new Known?[Ends.Length];

        public int FirstBrokenBy(double[] plan)
        {
            for (int index = 0; index < Ends.Length; index++)
            {
                if (Ends[index].Sign * (plan[Ends[index].Place] - Ends[index].Value) < 0)
                {
                    return index;
                }
            }

            return -1;
        }
    }
}
