using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The subproblem SP for a complete choice. The paper states it as the dual of the linear program that the choice leaves;
/// here that program is solved, and its duals are SP's extreme point and its Farkas ray SP's extreme ray. The literals of a
/// cut are those whose multipliers, the paper's nu and gamma, are positive.
/// </summary>
internal sealed class ClassicSubproblem : IDisposable
{
    private readonly ComplementarityProgram program;
    private readonly Trail trail;
    private readonly Subproblem subproblem;
    private readonly Incumbent incumbent;
    private readonly bool shortensCuts;

    public ClassicSubproblem(Choices choices, Incumbent incumbent, Limits limits, bool shortensCuts)
    {
        (program, this.incumbent, this.shortensCuts) = (choices.Program, incumbent, shortensCuts);
        trail = new(choices.InitialValues());
        subproblem = new(choices, trail, limits);
    }

    /// <summary>The cut for a choice; null if its program is unbounded, or verification rejects its point.</summary>
    public ValuedCut? Solve(Literal[] choice)
    {
        ValuedCut? cut = Examine(choice);
        while (cut is not { Value: double.PositiveInfinity })
        {
            List<BlockState> doubts = incumbent.Weigh(new(program, subproblem.Blocks), subproblem.Bound, out bool isAccepted);
            if (doubts.Count == 0)
            {
                cut = isAccepted && !incumbent.IsUnbounded ? cut : null;
                break;
            }

            cut = CutFrom(subproblem.SolveExactly(doubts));
        }

        return shortensCuts && cut is not null ? Shorten(cut) : cut;
    }

    public void Dispose() => subproblem.Dispose();

    // A cut only has to show that its literals give nothing better than the best point (Jara-Moroni et al. 2020).
    private ValuedCut Shorten(ValuedCut cut)
    {
        foreach (Literal member in cut.Literals)
        {
            if (cut.Literals.Contains(member)
                && Examine(Array.FindAll(cut.Literals, other => other != member)) is ValuedCut shorter
                && (shorter.Value >= incumbent.Value || incumbent.IsReachedBy(shorter.Value)))
            {
                cut = shorter with { IsFromRay = cut.IsFromRay };
            }
        }

        return cut;
    }

    private ValuedCut? Examine(Literal[] literals)
    {
        trail.Backtrack(0);
        subproblem.Retract();
        trail.OpenLevel();
        foreach (Literal literal in literals.Where(literal => !trail.IsTrue(literal)))
        {
            trail.Add(literal, reason: null);
        }

        return CutFrom(subproblem.SolvePrimal(cutoff: double.PositiveInfinity) ?? subproblem.SolveDual());
    }

    private ValuedCut? CutFrom(Nogood? ray) =>
        ray is not null ? new(ray.Literals, double.PositiveInfinity)
        : double.IsInfinity(subproblem.Bound) ? null
        : new(subproblem.ExplainBound(subproblem.Bound).Literals, subproblem.Bound);
}
