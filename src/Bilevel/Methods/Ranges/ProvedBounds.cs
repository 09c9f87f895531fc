using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>Bounds on columns of the KKT system that its blocks' LPs prove, without the pairs.</summary>
internal sealed class ProvedBounds : IDisposable
{
    private readonly Block[] blocks;
    private readonly Limits limits;
    private readonly Dictionary<int, (int Block, int Column)> places = [];
    private readonly Dictionary<(int Quantity, bool IsLower), double> bounds = [];
    private (int Block, CheckedLp? Lp) last;

    public ProvedBounds(Block[] blocks, Limits limits)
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

    public void Dispose() => last.Lp?.Dispose();

    /// <summary>In the model's units, and infinite if the LP has no proved optimum.</summary>
    public double BoundOf(int quantity, bool isLower)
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
        program.Scales = program.Scales.For(program);

        // The margin also keeps a bound of zero from becoming a tiny entry.
        return lp.Solve() == LpStatus.Optimal
            ? lp.Proof.Value - (Tolerance.Negligible * (1 + lp.Proof.Magnitude))
            : double.NegativeInfinity;
    }
}
