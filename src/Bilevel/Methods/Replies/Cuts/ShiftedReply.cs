using Bilevel.Lp;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Makes a <see cref="PartCut"/> from one reply, whatever ties the part has.
/// <para>At a plan x the part minimises c'z subject to Az &gt;= b(x), and its optima z*, m* cost the leader f'z* + g'm*. For a
/// step t &gt; 0, let z and m solve the shifted part, with costs c + t f and limits b - t g. By weak duality
/// (c + t f)'z* &gt;= b(x)'m and c'z &gt;= (b(x) - t g)'m*. With c'z* = b(x)'m*, the two add up to</para>
/// <code>f'z* + g'm* &gt;= (b(x)'m - c'z) / t = f'z + g'm + (b(x) - b(x°))'m / t,</code>
/// <para>where x° is the plan at which z and m were found. That holds at every plan with the same costs at which z meets the
/// shifted limits, so a binding limit may be loosened. A short step makes the cut tight at its own plan, and a long one makes it
/// flat. With squares z'Qz / 2, the same sum gives the last form plus (z - z*)'Q(z - z*) / t, which is not negative.</para>
/// </summary>
internal sealed class ShiftedReply : IDisposable
{
    private const int MostDoublings = 12;

    private readonly PartGoal goal;
    private readonly PlanBox whole;
    private readonly Reply reply;
    private readonly Meter meter;

    // By inequality: the unit of its variable.
    private readonly double[] units;

    // The most that the plans can add to a scaled limit.
    private readonly double reach;

    // By place in a plan, and zero between cuts.
    private readonly double[] slopes;

    // The largest size of c at the last plan, for a scaled value.
    private double? dearestCost;
    private double step;

    public ShiftedReply(PartGoal goal, PlanBox whole, Limits limits)
    {
        (this.goal, this.whole, meter, slopes) = (goal, whole, limits.Meter, new double[whole.Lower.Length]);
        reply = Reply.Of(goal.Part, limits with { Bytes = 0 });
        units = Array.ConvertAll(goal.Part.Inequalities, side => goal.Part.Units[side.Variable]);
        foreach (Inequality side in goal.Part.Inequalities)
        {
            double size = side.Limit.Entries.Sum(term => Math.Abs(side.RateOf(term)) * SizeAt(term.Column));
            reach = Math.Max(reach, size / goal.Part.Units[side.Variable]);
        }
    }

    /// <summary>A cut for a box, from a plan in it. Null without a shifted optimum, or if rounding hides the shift.</summary>
    public PartCut? CutAt(PlanBox box, double[] plan, double step)
    {
        if (!goal.CanShift)
        {
            return null;
        }

        if (step != this.step)
        {
            this.step = step;
            meter.Charge(4 * goal.Part.Effort);
            reply.Restate(goal.Shifted(step));
        }

        reply.Solve(plan);
        if (reply.Status != LpStatus.Optimal || Least(plan) is not AffineForm least)
        {
            return null;
        }

        PlanBox region = box.Copy();
        Region.KeepFeasible(region, plan, reply);
        return new(least, region.EndsWithin(box), plan, step);
    }

    /// <summary>Of the cuts from a plan with ever longer steps, the highest over all plans. Null if none holds.</summary>
    public PartCut? FlatCutAt(double[] plan, double step)
    {
        var (best, highest) = ((PartCut?)null, double.NegativeInfinity);
        for (int tries = 0; tries < MostDoublings && CutAt(whole, plan, Math.ScaleB(step, tries)) is PartCut cut; tries++)
        {
            double least = cut.Ends.Length == 0 ? cut.Least.At(whole.Upper, whole.Lower) : double.NegativeInfinity;
            if (least <= highest)
            {
                break;
            }

            (best, highest) = (cut, least);
        }

        return best;
    }

    public void Dispose() => reply.Dispose();

    private double SizeAt(int place) => Math.Max(Math.Abs(whole.Lower[place]), Math.Abs(whole.Upper[place]));

    private AffineForm? Least(double[] plan)
    {
        var (inequalities, multipliers) = (goal.Part.Inequalities, reply.Multipliers);
        if (dearestCost is null || goal.Part.Prices.Length > 0)
        {
            dearestCost = goal.Part.Costs.Zip(goal.Part.Units, (cost, unit) => Math.Abs(cost.At(plan) * unit)).Append(0).Max();
        }

        double dearest = dearestCost.Value;
        for (int index = 0; index < multipliers.Length; index++)
        {
            dearest = Math.Max(dearest, multipliers[index] * units[index]);
        }

        foreach (int index in goal.Part.Moving)
        {
            foreach (Entry term in multipliers[index] == 0 ? [] : inequalities[index].Limit.Entries)
            {
                slopes[term.Column] -= multipliers[index] * inequalities[index].RateOf(term);
            }
        }

        // The reply meets each limit and each cost up to a tie, and the division by the step magnifies what that comes to.
        double farthest = 1 + reply.Largest + reach;
        double error = Tolerance.Tie * farthest * dearest * (inequalities.Length + goal.Part.Program.Size);
        bool isShiftClear = Tolerance.Tie * farthest <= Tolerance.HiddenCost * step * goal.LeastOnMultipliers
            && Tolerance.Tie * dearest <= Tolerance.HiddenCost * step * goal.LeastOnValues;
        AffineForm change = new(0, TakeSlopes());
        return isShiftClear && double.IsFinite(error)
            ? change with { Constant = goal.CostOf(reply, plan) - change.Sum(plan) - (error / step) }
            : null;
    }

    private Entry[] TakeSlopes()
    {
        List<Entry> terms = [];
        foreach (int place in goal.Part.Links)
        {
            if (slopes[place] != 0)
            {
                terms.Add(new(place, slopes[place] / step));
                slopes[place] = 0;
            }
        }

        return [.. terms];
    }
}
