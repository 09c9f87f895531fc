using System.Runtime.CompilerServices;
using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// The linear programs of the current partial choice. The blocks that carry the objective give the bound. A dual block
/// only has to be feasible, so each multiplier in it costs the distance of its primal side: its optimum is then the
/// follower's duality gap at the primal point, and a gap of zero means that the point is bilevel feasible.
/// </summary>
internal sealed class Subproblem : IDisposable
{
    private readonly ComplementarityProgram program;
    private readonly Trail trail;
    private readonly Deadline deadline;
    private readonly SearchLog? log;
    private readonly PrimalDualInequality? inequality;
    private readonly BoundChanges changes;
    private readonly BlockState[] primalBlocks;
    private readonly BlockState[] dualBlocks;
    private readonly GapTerm[] gapTerms;
    private readonly Stack<(BlockState Block, int EarlierLevel)> pushes = [];
    private long gapVersion = -1;

    public Subproblem(Choices choices, Trail trail, Limits limits, SearchLog? log = null)
    {
        (program, this.trail, this.log, deadline) = (choices.Program, trail, log, limits.Deadline);
        Blocks = BlockState.For(program, limits);
        primalBlocks = Array.FindAll(Blocks, block => !block.IsDual);
        dualBlocks = Array.FindAll(Blocks, block => block.IsDual);
        changes = new(choices, trail, Blocks, limits.Meter) { NamesRootLiterals = log is not null };
        inequality =
            program.Follower is FollowerInBlock follower ? new(choices, follower, trail, Blocks[follower.Block], limits) : null;
        List<GapTerm> terms = [];
        foreach (var (primal, dual, weight) in program.Pairs)
        {
            // A gate's multiplier is free, so no cost can draw it to zero.
            if (Blocks[dual.Block] is { IsDual: true, Program: var own }
                && (dual.Value == own.Lower[dual.Variable] || dual.Value == own.Upper[dual.Variable]))
            {
                terms.Add(new(Blocks[primal.Block], primal, Blocks[dual.Block], dual.Variable, program.SignOf(dual) * weight));
            }
        }

        gapTerms = [.. terms];
    }

    public BlockState[] Blocks { get; }

    /// <summary>The proved least objective of the partial choice, once the primal blocks are solved.</summary>
    public double Bound { get; private set; }

    /// <summary>Changes whenever the primal point may have.</summary>
    public long PrimalVersion { get; private set; }

    /// <summary>The least value that any nogood from an objective bound stands for.</summary>
    public double LeastPrunedBound { get; private set; } = double.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Distance(in Target side) => Blocks[side.Block].Distance(side.Variable, side.Value);

    public double IntegerValue(IntegerColumn column) => Blocks[column.Block].IntegerValue(column);

    /// <summary>The value of a quantity at the last point, in the model's units.</summary>
    public double ValueOf(int quantity) =>
        program.LocationOf(quantity) is var (block, variable, scale) ? Blocks[block].Lp.Values[variable] / scale : 0;

    /// <summary>Applies the primal-dual inequality if it cuts off the primal point.</summary>
    public bool TightenFollower() => inequality?.Tighten(changes) ?? false;

    /// <summary>Whether the trail has changed the primal blocks since they were solved.</summary>
    public bool NeedsPrimalSolve()
    {
        changes.ApplyNewLiterals();
        return Array.Exists(primalBlocks, block => block.IsStale);
    }

    /// <summary>Solves the blocks that are not dual. Returns a nogood if they are infeasible or reach the cutoff.</summary>
    public Nogood? SolvePrimal(double cutoff)
    {
        changes.ApplyNewLiterals();
        BlockState? last = Array.FindLast(primalBlocks, block => block.IsStale);
        foreach (BlockState block in primalBlocks)
        {
            // Only the last block to be solved knows how much of the cutoff the others leave it.
            bool mayStop = block == last && block.HasObjective && double.IsFinite(cutoff);
            if (block.IsStale && !Solve(block, mayStop ? cutoff - BoundWithout(block) : double.PositiveInfinity))
            {
                return ExplainInfeasible(block, block.Lp.Proof);
            }
        }

        UpdateBound();
        return Bound >= cutoff || last?.Status == LpStatus.CutOff ? ExplainBound(Bound) : null;
    }

    /// <summary>
    /// Starts on the large primal blocks. One that takes more pivots than is usual gets a basis from elsewhere. Either way the
    /// basis is left for the other searches.
    /// </summary>
    public void StartRoot(Action? onSlow)
    {
        const int UsualPivotsPerRow = 2;
        changes.ApplyNewLiterals();
        for (int index = 0; index < Blocks.Length; index++)
        {
            var (block, lp) = (program.Blocks[index], Blocks[index].Lp);
            if (block.RootBasis is null && !block.IsDual && Engines.IsLarge(lp.Program))
            {
                if (lp.EndsWithin(UsualPivotsPerRow * lp.Program.Rows))
                {
                    block.RootBasis = lp.Basis();
                    continue;
                }

                onSlow?.Invoke();
                block.RootBasis = InteriorPoint.BasisOf(lp.Program, deadline);
            }

            if (block.RootBasis is bool[] basis)
            {
                lp.SetBasis(basis);
            }
        }
    }

    /// <summary>Solves some blocks again in exact arithmetic. Returns a nogood if one is infeasible.</summary>
    public Nogood? SolveExactly(List<BlockState> blocks)
    {
        foreach (BlockState block in blocks)
        {
            if (!Record(block, block.Lp.SolveExactly(needsBound: block.HasObjective)))
            {
                return ExplainInfeasible(block, block.Lp.Proof);
            }
        }

        UpdateBound();
        return null;
    }

    /// <summary>Solves the dual blocks for the primal point. Returns a nogood if one is infeasible.</summary>
    public Nogood? SolveDual()
    {
        changes.ApplyNewLiterals();
        if (gapVersion != PrimalVersion)
        {
            ChargeForGap();
        }

        foreach (BlockState block in dualBlocks)
        {
            if (block.IsStale && !Solve(block, double.PositiveInfinity))
            {
                return ExplainInfeasible(block, block.Lp.Proof);
            }
        }

        return null;
    }

    /// <summary>The nogood from a Farkas ray of one block.</summary>
    public Nogood ExplainInfeasible(BlockState block, DualBound ray, ReadOnlySpan<Literal> assumed = default)
    {
        block.Evidence = ray;
        Nogood nogood = changes.Explain(assumed);
        log?.Add(nogood, EvidenceFor(double.PositiveInfinity));
        block.Evidence = null;
        return nogood;
    }

    /// <summary>
    /// The nogood from the duals of all blocks, which prove the value. One block's may be its trial multipliers.
    /// </summary>
    public Nogood ExplainBound(double value, BlockState? onTrial = null, ReadOnlySpan<Literal> assumed = default)
    {
        foreach (BlockState block in primalBlocks)
        {
            block.Evidence = block == onTrial ? block.Trial : block.HasObjective ? block.Lp.Proof : null;
        }

        NotePruned(value);
        Nogood nogood = changes.Explain(assumed);
        log?.Add(nogood, EvidenceFor(value));
        Array.ForEach(primalBlocks, block => block.Evidence = null);
        return nogood;
    }

    /// <summary>A bound on the partial choice after a solve was interrupted.</summary>
    public double BoundSoFar()
    {
        double bound = program.Offset;
        foreach (BlockState block in primalBlocks)
        {
            bound += block.HasObjective ? block.Lp.BoundSoFar() : 0;
        }

        return bound;
    }

    /// <summary>Records that something was closed whose objective is only known to be at least this.</summary>
    public void NotePruned(double value) => LeastPrunedBound = Math.Min(LeastPrunedBound, value);

    /// <summary>Follows the trail back after it has backtracked.</summary>
    public void Retract()
    {
        changes.Retract();
        while (pushes.TryPeek(out var push) && push.Block.PushedLevel > trail.Level)
        {
            pushes.Pop();
            push.Block.Lp.Pop();
            (push.Block.PushedLevel, push.Block.IsStale) = (push.EarlierLevel, true);
        }
    }

    public void Dispose()
    {
        inequality?.Dispose();
        Array.ForEach(Blocks, block => block.Dispose());
    }

    private Evidence? EvidenceFor(double value)
    {
        List<(int, Multiplier[])> blocks = [];
        for (int index = 0; index < Blocks.Length && log!.KeepsEvidence; index++)
        {
            if (Blocks[index].Evidence is DualBound proof)
            {
                blocks.Add((index, proof.Snapshot));
            }
        }

        return blocks.Count > 0 ? new(value, [.. blocks]) : null;
    }

    private void UpdateBound()
    {
        double bound = BoundWithout(null);
        Bound = double.IsFinite(bound) ? BlockState.ExactObjective(program, Blocks) ?? bound : bound;
    }

    private double BoundWithout(BlockState? excepted)
    {
        double bound = program.Offset;
        foreach (BlockState block in primalBlocks)
        {
            bound += block == excepted ? 0 : block.Bound;
        }

        return bound;
    }

    private void ChargeForGap()
    {
        gapVersion = PrimalVersion;
        foreach (ref readonly GapTerm pair in gapTerms.AsSpan())
        {
            double price = pair.Weight * pair.PrimalBlock.Distance(pair.Primal.Variable, pair.Primal.Value);
            ref double cost = ref pair.DualBlock.Program.Cost[pair.DualVariable];
            pair.DualBlock.IsStale |= cost != price;
            cost = price;
        }
    }

    // Before a block first changes at a level, its engine notes what to go back to.
    private void Remember(BlockState block)
    {
        if (block.PushedLevel < trail.Level)
        {
            pushes.Push((block, block.PushedLevel));
            block.PushedLevel = trail.Level;
            block.Lp.Push();
        }
    }

    // False if the block is infeasible.
    private bool Solve(BlockState block, double cutoff)
    {
        Remember(block);
        return Record(block, block.Lp.Decide(cutoff, needsBound: block.HasObjective));
    }

    private bool Record(BlockState block, LpStatus status)
    {
        PrimalVersion += block.IsDual ? 0 : 1;
        (block.Status, block.IsStale) = (status, status is not (LpStatus.Optimal or LpStatus.Unbounded));
        return status != LpStatus.Infeasible;
    }

    private readonly record struct GapTerm(
        BlockState PrimalBlock, Target Primal, BlockState DualBlock, int DualVariable, double Weight);
}
