using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Narrows a box of whole plans around one of them until a <see cref="Reply"/> to that plan answers them all.
/// <para>The optimum z* and its multipliers m* stay optimal as long as the costs stay, each inequality that may bind stays where
/// it is, and z* meets the others. The optimal z are then still those that are tight where m* is positive. If the leader looks at
/// the multipliers, a slack inequality must also keep some slack, so that its multiplier is zero in every optimum.</para>
/// <para>A part stays infeasible while no inequality of the proof is loosened. An unbounded one has no feasible multipliers, and
/// so no optimum while its costs stay. Gates stay as they are, but for those that a proof does not use.</para>
/// </summary>
internal static class Region
{
    /// <param name="box">What is narrowed. It holds the plan.</param>
    /// <param name="plan">What was replied to.</param>
    /// <param name="reply">The reply.</param>
    /// <param name="keepsSlack">Whether the leader looks at the part's multipliers.</param>
    /// <returns>False if the box rests on a tie that floating point has decided.</returns>
    public static bool Narrow(PlanBox box, double[] plan, Reply reply, bool keepsSlack)
    {
        FixPricesAndGates(box, plan, reply);
        bool isClear = true;
        foreach (int index in reply.Status == LpStatus.Unbounded ? [] : reply.Part.Moving)
        {
            if (reply.MayBind(index))
            {
                Spend(box, plan, reply.Part.Inequalities[index], way: -1, room: 0);
            }

            isClear &= reply.Status != LpStatus.Optimal || KeepMet(box, plan, reply, index, keepsSlack);
        }

        return isClear;
    }

    /// <summary>Narrows a box until an optimal reply keeps its costs there, and meets its inequalities up to a tie.</summary>
    public static void KeepFeasible(PlanBox box, double[] plan, Reply reply)
    {
        FixPricesAndGates(box, plan, reply);
        foreach (int index in reply.Part.Moving)
        {
            _ = KeepMet(box, plan, reply, index, keepsSlack: false);
        }
    }

    private static void FixPricesAndGates(PlanBox box, double[] plan, Reply reply)
    {
        foreach (int place in reply.RestsOnPrices ? reply.Part.Prices : [])
        {
            box.Fix(place, plan[place]);
        }

        foreach (int index in reply.Part.Gated)
        {
            if (reply.Part.Inequalities[index].Gate is var (place, _)
                && (reply.Status != LpStatus.Infeasible || reply.IsBinding[index]))
            {
                box.Fix(place, plan[place]);
            }
        }
    }

    private static bool KeepMet(PlanBox box, double[] plan, Reply reply, int index, bool keepsSlack)
    {
        Inequality side = reply.Part.Inequalities[index];
        double unit = reply.Part.Units[side.Variable];
        double slack = reply.IsSlack[index] ? unit * reply.Slacks[index] : 0;
        double margin = (unit * reply.Margin) + (Tolerance.Degenerate * slack);
        if (keepsSlack || slack == 0)
        {
            Spend(box, plan, side, way: 1, Math.Max(0, slack - margin));
            return true;
        }

        // Closing an arc that is not used takes up all of its slack, so that must be allowed.
        double left = Spend(box, plan, side, way: 1, slack + (Tolerance.Rounding * (slack + (unit * reply.Largest))));
        if (left > margin || reply.ExactValues is not Rational[] values)
        {
            return left > margin;
        }

        if (side.Sign * values[side.Variable].CompareTo(side.ExactlyTightestIn(box)) < 0)
        {
            Spend(box, plan, side, way: 1, room: 0);
        }

        return true;
    }

    // Narrows the box until way * slack falls by at most the room anywhere in it, and returns what is left of the room.
    private static double Spend(PlanBox box, double[] plan, Inequality side, int way, double room)
    {
        foreach (Entry term in side.Limit.Entries)
        {
            var (place, rate) = (term.Column, way * side.RateOf(term));
            ref double end = ref (rate > 0 ? box.Lower : box.Upper)[place];
            double distance = Math.Abs(end - plan[place]);
            if (distance * Math.Abs(rate) > room)
            {
                distance = Math.Floor(room / Math.Abs(rate));
                end = plan[place] - (Math.Sign(rate) * distance);
            }

            room = Math.Max(0, room - (distance * Math.Abs(rate)));
        }

        return room;
    }
}
