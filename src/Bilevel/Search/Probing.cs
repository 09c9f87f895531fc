using Bilevel.Reformulation;
using Bilevel.Simplex;

namespace Bilevel.Search;

/// <summary>
/// Looks one dual step ahead for each literal that the current point violates. If that step already reaches the cutoff,
/// or finds that the variable cannot move, its multipliers give a cut and the literal is false without a branch.
/// </summary>
internal sealed class Probing(Choices choices, Master master, Subproblem subproblem, Incumbent incumbent)
{
    /// <summary>By literal code: the rise in objective that the last probe saw.</summary>
    public double[] Gains { get; } = new double[2 * choices.Count];

    /// <summary>Probes in the priced blocks or in the others. Returns whether it found any cut.</summary>
    public bool Run(bool inPricedBlocks)
    {
        bool found = false;
        for (int pair = 0; pair < choices.PairCount; pair++)
        {
            if (master.Trail.IsOpen(pair))
            {
                ref Disjunction sides = ref choices.Program.Pairs[pair];
                if (Knob.Probe >= 2 && (subproblem.Blocks[sides.Dual.Block].Distance(sides.Dual.Variable, sides.Dual.Value) == 0 || subproblem.Blocks[sides.Primal.Block].Distance(sides.Primal.Variable, sides.Primal.Value) == 0)) { continue; }
                found |= Probe(Literal.PrimalSide(pair), sides.Primal, inPricedBlocks) || Probe(Literal.DualSide(pair), sides.Dual, inPricedBlocks);
            }
        }

        for (int choice = choices.PairCount; choice < choices.Count && !inPricedBlocks; choice++)
        {
            if (master.Trail.IsOpen(choice))
            {
                var (block, variable, step) = choices.Program.Integers[choice - choices.PairCount];
                double value = subproblem.Blocks[block].Lp.Values[variable] / step;
                var (up, down) = (Math.Floor(value + Branching.IntegerTolerance) + 1, Math.Ceiling(value - Branching.IntegerTolerance) - 1);
                found |= ProbeInteger(Literal.AtLeast(choice, up), new(block, variable, up * step));
                found |= ProbeInteger(Literal.AtMost(choice, down), new(block, variable, down * step));
            }
        }

        return found;
    }

    private bool ProbeInteger(Literal literal, Target target) => !master.Trail.IsFalse(literal) && Probe(literal, target, inPricedBlocks: false);

    private bool Probe(Literal literal, Target target, bool inPricedBlocks)
    {
        BlockState block = subproblem.Blocks[target.Block];
        if (block.IsPriced != inPricedBlocks)
        {
            return false;
        }

        bool canProbe = block.Status == LpStatus.Optimal && block.Distance(target.Variable, target.Value) > 0;
        double gain = Gains[literal.Code] = canProbe ? block.Lp.Probe(target.Variable, target.Value) : 0;
        bool isPromising = double.IsInfinity(gain) || (gain > 0 && block.HasObjective && subproblem.Bound + gain >= incumbent.Cutoff);
        if (Knob.Probe > 0 && isPromising && Prove(literal, target, block) is Cut cut)
        {
            master.Add(cut, keep: Knob.Keep > 1 || (Knob.Keep > 0 && inPricedBlocks));
            return true;
        }

        return false;
    }

    private Cut? Prove(Literal literal, Target target, BlockState block)
    {
        bool isRay = double.IsInfinity(block.Lp.Probe(target.Variable, target.Value, block.Trial.Multipliers));
        ref double bound = ref (target.Value > block.Lp.Values[target.Variable] ? block.Program.Lower : block.Program.Upper)[target.Variable];
        double present = bound;
        bound = target.Value;
        bool isInfeasible = isRay && block.Trial.ProvesInfeasible();
        double value = isRay ? double.NegativeInfinity : subproblem.Bound - block.Bound + block.Trial.BoundObjective();
        bound = present;
        return isInfeasible ? subproblem.ExplainInfeasible(block, block.Trial, literal)
            : value >= incumbent.Cutoff ? subproblem.ExplainBound(value, block, literal)
            : null;
    }
}
