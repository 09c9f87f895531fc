using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// Local search from piece to piece of the feasible set. With one side of each pair held and the integers fixed, what is left is
/// a linear program in which the leader is free. Where both sides of a pair hold at its optimum, that point lies on the other
/// side's piece too. So each such pair whose held side has a price is turned, and the objective never rises.
/// </summary>
internal sealed class PieceDescent : IDisposable
{
    private const int MostIdleSteps = 2;

    private readonly ComplementarityProgram program;
    private readonly Incumbent incumbent;
    private readonly BlockState[] blocks;
    private readonly bool[] holdsPrimal;
    private readonly double[] wholes;
    private double least = double.PositiveInfinity;
    private int idleSteps;

    /// <param name="program">What is solved.</param>
    /// <param name="incumbent">Where the point goes.</param>
    /// <param name="limits">For blocks of its own.</param>
    /// <param name="point">Values of the KKT system's columns. Of each pair, the nearer side is held first.</param>
    public PieceDescent(ComplementarityProgram program, Incumbent incumbent, Limits limits, double[] point)
    {
        (this.program, this.incumbent, blocks) = (program, incumbent, BlockState.For(program, limits with { Bytes = 0 }));
        double[][] values = Array.ConvertAll(program.Blocks, block =>
        {
            double[] scaled = new double[block.Program.Size];
            for (int variable = 0; variable < scaled.Length; variable++)
            {
                scaled[variable] = variable < block.Program.Columns
                    ? point[block.Quantities[variable]] / block.Units[variable]
                    : block.Program.Matrix.Activity(variable - block.Program.Columns, scaled);
            }

            return scaled;
        });
        holdsPrimal = Array.ConvertAll(program.Pairs, pair => Distance(pair.Primal) < Distance(pair.Dual));
        wholes = Array.ConvertAll(program.Integers, column =>
            column.Step * Math.Round(values[column.Block][column.Variable] / column.Step));

        double Distance(Target side) => Math.Abs(values[side.Block][side.Variable] - side.Value);
    }

    /// <summary>Solves one piece. After the last it offers the point, if it has one, and returns false.</summary>
    public bool Step()
    {
        if (!Solve())
        {
            return false;
        }

        double value = new Candidate(program, blocks).Value;

        // With huge numbers, rounding can make the value rise and fall in a cycle.
        idleSteps = value < least - (Tolerance.Negligible * Math.Abs(value)) ? 0 : idleSteps + 1;
        least = Math.Min(least, value);
        if (idleSteps < MostIdleSteps && Turn())
        {
            return true;
        }

        Offer();
        return false;
    }

    public void Dispose() => Array.ForEach(blocks, block => block.Dispose());

    private bool Solve()
    {
        for (int index = 0; index < blocks.Length; index++)
        {
            program.Blocks[index].Program.CopyTo(blocks[index].Program);
        }

        bool isConsistent = true;
        for (int pair = 0; pair < holdsPrimal.Length; pair++)
        {
            Hold(holdsPrimal[pair] ? program.Pairs[pair].Primal : program.Pairs[pair].Dual);
        }

        for (int index = 0; index < wholes.Length; index++)
        {
            Hold(new(program.Integers[index].Block, program.Integers[index].Variable, wholes[index]));
        }

        return isConsistent && Array.TrueForAll(blocks, block => block.Lp.Solve(needsBound: false) == LpStatus.Optimal);

        // A start that misses some pairs may ask for both bounds of one variable.
        void Hold(Target side)
        {
            LinearProgram own = blocks[side.Block].Program;
            isConsistent &= own.Lower[side.Variable] <= side.Value && side.Value <= own.Upper[side.Variable];
            own.Lower[side.Variable] = own.Upper[side.Variable] = side.Value;
        }
    }

    private bool Turn()
    {
        Array.ForEach(blocks, block => block.Lp.BoundSoFar());
        bool hasTurned = false;
        for (int pair = 0; pair < holdsPrimal.Length; pair++)
        {
            var (primal, dual, _) = program.Pairs[pair];
            var (held, other) = holdsPrimal[pair] ? (primal, dual) : (dual, primal);
            if (blocks[other.Block].Distance(other.Variable, other.Value) == 0
                && program.SignOf(held) * blocks[held.Block].Lp.Proof.Reduced[held.Variable] < -Tolerance.Negligible)
            {
                (holdsPrimal[pair], hasTurned) = (!holdsPrimal[pair], true);
            }
        }

        return hasTurned;
    }

    private void Offer()
    {
        var candidate = new Candidate(program, blocks);
        if (candidate.Value >= incumbent.Cutoff)
        {
            return;
        }

        List<BlockState> doubts = candidate.Doubts();
        if (doubts.Count == 0)
        {
            incumbent.Offer(candidate);
        }
        else if (doubts.TrueForAll(block => block.Lp.SolveExactly(needsBound: false) == LpStatus.Optimal))
        {
            Offer();
        }
    }
}
