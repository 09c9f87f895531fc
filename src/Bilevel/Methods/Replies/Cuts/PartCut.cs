using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>An affine function of the plan that is below what a part's optima cost the leader, within some ends.</summary>
/// <param name="Least">In the model's units, with terms by place in the plan.</param>
/// <param name="Ends">Where it holds.</param>
/// <param name="Plan">Where it was made.</param>
/// <param name="Step">That of its <see cref="ShiftedReply"/>.</param>
internal sealed record PartCut(AffineForm Least, PlanEnd[] Ends, double[] Plan, double Step)
{
    /// <summary>How far it moves, term by term, on the way to another plan. That is infinite if it does not hold there.</summary>
    public double DriftTo(double[] other)
    {
        double drift = PlanEnd.FirstBroken(Ends, other) < 0 ? 0 : double.PositiveInfinity;
        foreach (Entry term in Least.Entries)
        {
            drift += Math.Abs(term.Value * (other[term.Column] - Plan[term.Column]));
        }

        return drift;
    }
}
