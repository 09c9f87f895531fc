using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// Looks one dual step ahead for each literal that the current point violates. If that step already reaches the cutoff,
/// or finds that the variable cannot move, its multipliers give a nogood and the literal is false without a branch. For a
/// nonbasic integer column this is reduced-cost fixing.
/// </summary>
internal sealed class Probing(TreeSearch search, Master master, Subproblem subproblem)
{
    // Probes in the dual blocks often find nothing. While they find less often than this, most runs are skipped.
    private const double LeastYield = 0.2;
    private const int SampleInterval = 32;

    private readonly Choices choices = search.Choices;
    private bool hasFound;
    private long probedVersion;
    private double probedCutoff;
    private long dualCalls;
    private double dualCredit = 1;

    /// <summary>By literal code: the rise in objective that the last probe saw.</summary>
    public double[] Gains { get; } = new double[2 * search.Choices.CountWithActivities];

    /// <summary>Probes in the primal blocks, if anything has changed. Returns whether it gave any nogood.</summary>
    public bool RunPrimal()
    {
        bool isNew = probedVersion != subproblem.PrimalVersion || probedCutoff != search.Incumbent.Cutoff;
        (probedVersion, probedCutoff) = (subproblem.PrimalVersion, search.Incumbent.Cutoff);
        return isNew && Run(inDualBlocks: false);
    }

    /// <summary>Probes in the dual blocks, if that has been paying. Returns whether it gave any nogood.</summary>
    public bool RunDual()
    {
        if (++dualCalls % SampleInterval != 0 && dualCredit < 0)
        {
            return false;
        }

        Run(inDualBlocks: true);
        dualCredit += (hasFound ? 1 : 0) - LeastYield;
        return hasFound;
    }

    /// <summary>Probes one literal of an integer or an activity. Returns whether the master has a nogood against it.</summary>
    public bool Refutes(Literal literal)
    {
        hasFound = false;
        ProbeInteger(literal, choices.IntegerOf(literal.Choice));
        return hasFound;
    }

    private bool Run(bool inDualBlocks)
    {
        hasFound = false;
        Trail trail = master.Trail;
        Disjunction[] pairs = choices.Program.Pairs;
        BlockState[] blocks = subproblem.Blocks;
        for (int pair = 0; pair < pairs.Length; pair++)
        {
            if (!inDualBlocks && trail.IsOpen(pair))
            {
                Probe(Literal.PrimalSide(pair), pairs[pair].Primal);
            }

            if (blocks[pairs[pair].Dual.Block].IsDual == inDualBlocks && trail.IsOpen(pair))
            {
                Probe(Literal.DualSide(pair), pairs[pair].Dual);
            }
        }

        for (int choice = choices.PairCount; choice < choices.Count && !inDualBlocks; choice++)
        {
            if (trail.IsOpen(choice))
            {
                IntegerColumn column = choices.IntegerOf(choice);
                double value = subproblem.IntegerValue(column);
                ProbeInteger(Literal.AtLeast(choice, Math.Floor(value + Tolerance.Integer) + 1), column);
                ProbeInteger(Literal.AtMost(choice, Math.Ceiling(value - Tolerance.Integer) - 1), column);
            }
        }

        return hasFound;
    }

    private void ProbeInteger(Literal literal, IntegerColumn column)
    {
        if (!master.Trail.IsFalse(literal))
        {
            Probe(literal, new(column.Block, column.Variable, column.BoundAt(literal.Limit, literal.IsLowerBound)));
        }
    }

    private void Probe(Literal literal, in Target target)
    {
        BlockState block = subproblem.Blocks[target.Block];
        bool canProbe = block.Distance(target.Variable, target.Value) > 0 && block.Status == LpStatus.Optimal;
        double gain = Gains[literal.Code] = canProbe ? block.Lp.Probe(target.Variable, target.Value) : 0;
        bool isPromising = gain > 0
            && (double.IsInfinity(gain) || (block.HasObjective && subproblem.Bound + gain >= search.Incumbent.Cutoff));
        if (isPromising && search.Settings.Uses(Technique.Probing) && Prove(literal, target, block) is Nogood nogood)
        {
            // A nogood of the objective is found again as quickly as it is looked up; a follower's monotonicity is not.
            master.Add(nogood, keep: block.IsDual);
            hasFound = true;
        }
    }

    private Nogood? Prove(Literal literal, in Target target, BlockState block)
    {
        // The step of a nonbasic variable changes no multiplier, so the block's own proof serves.
        bool isLower = target.Value > block.Lp.Values[target.Variable];
        if (block.HasObjective && block.Lp.Proof.Uses(target.Variable, isLower))
        {
            double raised = subproblem.Bound - block.Bound + block.Lp.Proof.ValueWith(target.Variable, isLower, target.Value);
            return ReachesCutoff(raised) ? subproblem.ExplainBound(raised, assumed: [literal]) : null;
        }

        bool isRay = double.IsInfinity(block.Lp.Probe(target.Variable, target.Value, block.Trial.Multipliers));
        double[] bounds = isLower ? block.Program.Lower : block.Program.Upper;
        double present = bounds[target.Variable];
        bounds[target.Variable] = target.Value;
        bool isInfeasible = isRay && block.Trial.ProvesInfeasible();
        double value = isRay ? double.NegativeInfinity : subproblem.Bound - block.Bound + block.Trial.BoundObjective();
        bounds[target.Variable] = present;
        return isInfeasible ? subproblem.ExplainInfeasible(block, block.Trial, [literal])
            : ReachesCutoff(value) ? subproblem.ExplainBound(value, block, [literal])
            : null;
    }

    private bool ReachesCutoff(double value) => value >= search.Incumbent.Cutoff && double.IsFinite(value);
}
