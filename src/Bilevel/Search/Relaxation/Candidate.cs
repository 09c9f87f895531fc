using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// The point at which the blocks stand, once it meets every pair, and the blocks that floating point cannot vouch for.
/// <para>
/// A tolerance on the multipliers would let a follower take the dearer of two nearly equal replies, which can move the leader's
/// optimum by any amount. So a block with multipliers must be exactly feasible. The others may miss by a tie, as long as that
/// cannot show in the objective. A ray is never taken on trust.
/// </para>
/// </summary>
internal sealed class Candidate
{
    // The objective may be off by this many times the distance at which two count as the same.
    private const double ObjectiveErrors = 10;

    private readonly ComplementarityProgram program;
    private readonly BlockState[] blocks;
    private readonly Vertex[] vertices;

    public Candidate(ComplementarityProgram program, BlockState[] blocks)
    {
        (this.program, this.blocks, vertices) = (program, blocks, new Vertex[blocks.Length]);
        for (int index = 0; index < blocks.Length; index++)
        {
            vertices[index] = new(program.Blocks[index].Program, blocks[index].Lp);
            IsUnbounded |= blocks[index].Status == LpStatus.Unbounded;
        }

        Evaluate();
    }

    /// <summary>The objective, in the program's units.</summary>
    public double Value { get; private set; }

    public bool IsUnbounded { get; }

    /// <summary>The values of the KKT system's quantities.</summary>
    public double[] Point() => program.Unscale(Array.ConvertAll(vertices, vertex => vertex.Values));

    /// <summary>The direction of the KKT system's quantities in which the objective falls without end, if there is one.</summary>
    public double[]? Ray() => !IsUnbounded ? null : program.Unscale(
        Array.ConvertAll(blocks, block => block.Status == LpStatus.Unbounded ? block.Lp.Ray : new double[block.Program.Size]));

    /// <summary>The blocks that have to be solved exactly before the point can be believed.</summary>
    public List<BlockState> Doubts()
    {
        var (doubts, isBlurred) = Examine();

        // A small objective beside large costs needs sharper rows, and refinement mostly gives them.
        if (isBlurred && !IsUnbounded)
        {
            Array.ForEach(vertices, vertex => vertex.Refine());
            Evaluate();
            (doubts, isBlurred) = Examine();
        }

        return isBlurred ? Inexact(block => block.HasObjective || doubts.Contains(block)) : doubts;
    }

    /// <summary>Those of the blocks that meet a condition and were not solved exactly.</summary>
    public List<BlockState> Inexact(Predicate<BlockState> condition) =>
        [.. Array.FindAll(blocks, block => !block.IsExact && condition(block))];

    private void Evaluate()
    {
        foreach (var (block, variable, step) in program.Integers)
        {
            vertices[block].Round(variable, step * Math.Round(vertices[block].Values[variable] / step));
        }

        Value = BlockState.ExactObjective(program, blocks) ?? RoundedObjective();
    }

    // The doubtful blocks, and whether the rows' errors may show in the objective.
    private (List<BlockState> Doubts, bool IsBlurred) Examine()
    {
        List<BlockState> doubts = [];
        double error = Tolerance.Rounding * Math.Abs(program.Offset);
        for (int index = 0; index < blocks.Length; index++)
        {
            var (block, vertex) = (blocks[index], vertices[index]);
            if (!block.IsExact && (IsUnbounded || program.Blocks[index].Doubts(vertex)))
            {
                doubts.Add(block);
            }

            error += block.HasObjective ? program.LargestCost * vertex.Residual : 0;
        }

        return (doubts, error > ObjectiveErrors * ((Tolerance.Objective * Math.Abs(Value)) + program.Resolution));
    }

    private double RoundedObjective()
    {
        double value = program.Offset;
        for (int index = 0; index < blocks.Length; index++)
        {
            value += Kernel.Dot(program.Blocks[index].Program.Cost, vertices[index].Values);
        }

        return value;
    }
}
