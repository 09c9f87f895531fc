using System.Runtime.CompilerServices;
using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>One block as one worker has it: its own bounds and costs, its engine, and the last outcome.</summary>
internal sealed class BlockState : IDisposable
{
    private BlockState(Block block, Limits limits)
    {
        Program = block.Program.Copy();
        Lp = new(Program, limits);
        Trial = new(Program, Lp.Values);
        IsDual = block.IsDual;
        HasObjective = Array.Exists(Program.Cost, cost => cost != 0);
        Explained = new long[2 * Program.Size];
    }

    public LinearProgram Program { get; }

    public CheckedLp Lp { get; }

    public bool IsDual { get; }

    public bool HasObjective { get; }

    public LpStatus Status { get; set; }

    /// <summary>Whether the outcome was found in exact arithmetic, so that no tolerance applies to its values.</summary>
    public bool IsExact => Lp.Exact is not null;

    /// <summary>Whether the outcome belongs to other bounds, costs or another basis than the present ones.</summary>
    public bool IsStale { get; set; } = true;

    /// <summary>The deepest level for which the engine remembers the basis that it was entered with.</summary>
    public int PushedLevel { get; set; }

    /// <summary>Room for multipliers that are tried out.</summary>
    public DualBound Trial { get; }

    /// <summary>The multipliers with which this block takes part in the nogood that is being built, if it does.</summary>
    public DualBound? Evidence { get; set; }

    /// <summary>By twice the variable, plus one for the lower bound: the last nogood that has a literal for that bound.</summary>
    public long[] Explained { get; }

    /// <summary>The proved least value of this block's share of the objective.</summary>
    public double Bound => !HasObjective ? 0 : Status == LpStatus.Unbounded ? double.NegativeInfinity : Lp.Proof.Value;

    /// <summary>One for each of the program's blocks. They share the engines' budget by their sizes.</summary>
    public static BlockState[] For(ComplementarityProgram program, Limits limits)
    {
        double entries = 1;
        foreach (Block block in program.Blocks)
        {
            entries += Entries(block);
        }

        return Array.ConvertAll(
            program.Blocks,
            block => new BlockState(block, limits with { Bytes = (long)(limits.Bytes * Entries(block) / entries) }));

        static double Entries(Block block) => (double)block.Program.Rows * Kernel.Padded(block.Program.Columns);
    }

    /// <inheritdoc cref="CheckedLp.Work"/>
    public static long WorkOf(BlockState[] blocks)
    {
        long work = 0;
        foreach (BlockState block in blocks)
        {
            work += block.Lp.Work;
        }

        return work;
    }

    /// <summary>The objective in the program's units, if there are blocks with costs and all were solved exactly.</summary>
    public static double? ExactObjective(ComplementarityProgram program, BlockState[] blocks) =>
        Array.Exists(blocks, block => block.HasObjective) && !Array.Exists(blocks, block => block.HasObjective && !block.IsExact)
            ? program.ExactObjective(index => blocks[index].Lp.Exact!.Values)
            : null;

    /// <summary>How far an integer column is from a whole number, in steps; 0 if that is only rounding.</summary>
    public double Fraction(IntegerColumn column)
    {
        // A binary that switches a huge capacity is far from whole in its rows long before it is so in steps.
        double value = IntegerValue(column), fraction = Math.Abs(value - Math.Round(value));
        return IsExact || fraction > Tolerance.Integer || fraction * column.Step > Tolerance.IntegerInRows ? fraction : 0;
    }

    /// <summary>The value of one of this block's integer columns, in whole steps.</summary>
    public double IntegerValue(IntegerColumn column) => Lp.Values[column.Variable] / column.Step;

    /// <summary>How far a variable is from a value; if the block is unbounded, anywhere along its ray.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Distance(int variable, double value)
    {
        // Any drift along the ray outweighs the distances at its start.
        const double Far = 1e6;
        double distance = PointsDistance(variable, value);
        return Status == LpStatus.Unbounded ? distance + (Far * Math.Abs(Lp.Ray[variable])) : distance;
    }

    /// <summary>How far a variable is from a value, whatever the ray does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PointsDistance(int variable, double value)
    {
        double distance = Math.Abs(Lp.Values[variable] - value);
        return distance > 2 * Tolerance.Primal || IsExact ? distance : 0;
    }

    public void Dispose() => Lp.Dispose();
}
