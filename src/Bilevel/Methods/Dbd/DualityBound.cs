using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// A bound for a model whose relaxation is unbounded without its pairs, as it often is when the leader pays or is paid in
/// prices: the relaxation with the rows of <see cref="StrongDuality"/>. Those join the blocks that the trees keep apart, so this
/// is solved once and on its own. The bounds that they ask for are proved by the LPs of the blocks.
/// </summary>
internal sealed class DualityBound : IDisposable
{
    private readonly Block[] blocks;
    private readonly Limits limits;
    private readonly Dictionary<int, (int Block, int Column)> places = [];
    private readonly Dictionary<(int Quantity, bool IsLower), double> bounds = [];
    private (int Block, CheckedLp? Lp) last;

    private DualityBound(Block[] blocks, Limits limits)
    {
        (this.blocks, this.limits) = (blocks, limits);
        foreach (var (index, block) in blocks.Index())
        {
            for (int column = 0; column < block.Program.Columns; column++)
            {
                places[block.Quantities[column]] = (index, column);
            }
        }
    }

    /// <summary>About what it takes if it joins all blocks, as a <see cref="Meter"/> counts it.</summary>
    public static long EffortFor(Block[] blocks) =>
        blocks.Sum(block => block.Program.Rows) * Engines.SparsePivotEffort(blocks.Sum(block => block.Program.Size));

    /// <summary>In the program's units. It is minus infinity unless the LP has a proved optimum.</summary>
    /// <exception cref="OperationCanceledException">The deadline has passed.</exception>
    public static double Of(Problem problem, Limits limits)
    {
        using DualityBound ranges = new(problem.Program.Blocks, limits);
        var duality = new StrongDuality(problem.Kkt, ranges.BoundOf, limits.Deadline);
        double sum = problem.Kkt.Objective.Constant.Value, size = Math.Abs(sum);
        foreach (Block block in Block.Split(duality.Quantities, problem.Kkt.Objective, _ => false, limits.Deadline))
        {
            if (Array.Exists(block.Program.Cost, cost => cost != 0))
            {
                double unit = Scaling.NormaliseCosts(block.Program);
                using CheckedLp lp = new(block.Program, limits);
                if (lp.Solve() != LpStatus.Optimal)
                {
                    return double.NegativeInfinity;
                }

                sum += unit * lp.Proof.Value;
                size += Math.Abs(sum) + (unit * lp.Proof.Magnitude);
            }
        }

        return (sum - (Tolerance.Rounding * size)) / problem.Program.Unit;
    }

    public void Dispose() => last.Lp?.Dispose();

    private double BoundOf(int quantity, bool isLower)
    {
        if (!bounds.TryGetValue((quantity, isLower), out double bound))
        {
            var (block, column) = places[quantity];
            int sign = isLower ? 1 : -1;
            bound = bounds[(quantity, isLower)] = sign * blocks[block].Units[column] * Least(block, column, sign);
        }

        return bound;
    }

    private double Least(int block, int column, int sign)
    {
        if (last.Lp is null || last.Block != block)
        {
            Dispose();
            last = (block, new(blocks[block].Program.Copy(), limits));
        }

        CheckedLp lp = last.Lp!;
        LinearProgram program = lp.Program;
        Array.Clear(program.Cost);
        program.Cost[column] = sign;
        program.Scales = new(program, program.Scales.Units);

        // The margin also keeps a bound of zero from becoming a tiny entry.
        return lp.Solve() == LpStatus.Optimal
            ? lp.Proof.Value - (Tolerance.Negligible * (1 + lp.Proof.Magnitude))
            : double.NegativeInfinity;
    }
}
