using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// Finds good points by the penalty alternating direction method (Kleinert and Schmidt 2021).
/// <para>
/// The duality gap is the sum over the pairs of weight times the two sides' distances, so with one side of each pair held
/// still it is linear. A trial starts at the root's optimum and minimises objective + penalty * gap in one block after
/// another. The penalty starts low and grows slowly, which closes the gap where that is cheapest. Whenever it is closed, one
/// fractional column is rounded. Each trial but the first gives the pairs other weights, and so ends somewhere else.
/// </para>
/// </summary>
internal sealed class AlternatingDirections : IDisposable
{
    // At first the gap costs this share of the way from the root's bound to the best point.
    private const double FirstPenalty = 0.2;

    // Without a point the way is guessed to be this share of the bound. So it is in the first trial, whose point may be poor.
    private const double GuessedWay = 0.01;
    private const double Growth = 1.4;
    private const double IdleGrowth = 2;
    private const int MostIdleRounds = 20;
    private const int MostRounds = 200;

    // A follower's squares move both sides of a pair in one solve. Unless their prices keep this share of what they were, the
    // sides swap places for ever.
    private const double Memory = 0.5;

    private readonly ComplementarityProgram program;
    private readonly Incumbent incumbent;
    private readonly BlockState[] blocks;

    // By block: the sides of pairs that lie in it.
    private readonly List<SideOfPair>[] sides;
    private readonly double[] weights;
    private readonly Random random;
    private bool isPlain;

    /// <param name="program">What is solved.</param>
    /// <param name="incumbent">Where the points go.</param>
    /// <param name="limits">For blocks of its own.</param>
    /// <param name="seed">Different for each worker; 0 starts with the pairs' own weights.</param>
    public AlternatingDirections(ComplementarityProgram program, Incumbent incumbent, Limits limits, int seed)
    {
        (this.program, this.incumbent, blocks) = (program, incumbent, BlockState.For(program, limits));
        (weights, random, isPlain) = (new double[program.Pairs.Length], new(seed), seed == 0);
        sides = Array.ConvertAll(blocks, _ => new List<SideOfPair>());
        for (int pair = 0; pair < weights.Length; pair++)
        {
            var (primal, dual, _) = program.Pairs[pair];
            sides[primal.Block].Add(new(pair, primal, dual));
            sides[dual.Block].Add(new(pair, dual, primal));
        }
    }

    /// <inheritdoc cref="CheckedLp.Work"/>
    public long Work => BlockState.WorkOf(blocks);

    /// <summary>Makes one trial. False if the root has no optimum to start from.</summary>
    public bool Try()
    {
        for (int pair = 0; pair < weights.Length; pair++)
        {
            weights[pair] = program.Pairs[pair].Weight * (isPlain ? 1 : Jitter());
        }

        (bool isFirst, isPlain) = (isPlain, false);
        if (!Solve(penalty: 0))
        {
            return false;
        }

        Array.ForEach(blocks, block => block.Lp.Push());
        if (CloseGap(isFirst) && Settle() is Candidate found)
        {
            incumbent.Offer(found);
        }

        for (int index = 0; index < blocks.Length; index++)
        {
            program.Blocks[index].Program.CopyTo(blocks[index].Program);
            blocks[index].Lp.Pop();
        }

        return true;
    }

    /// <summary>Goes to the bases of other blocks of the same program, which are nearer to the root's than the first.</summary>
    public void TakeBasesOf(BlockState[] others)
    {
        for (int index = 0; index < blocks.Length; index++)
        {
            blocks[index].Lp.TakeBasisOf(others[index].Lp);
        }
    }

    /// <summary>Goes to the bases that a tree has left for the large blocks.</summary>
    public void TakeRootBases()
    {
        foreach (var (own, block) in blocks.Zip(program.Blocks).Where(both => both.Second.RootBasis is not null))
        {
            own.Lp.SetBasis(block.RootBasis!);
        }
    }

    public void Dispose() => Array.ForEach(blocks, block => block.Dispose());

    // From a third to three. There is no exponential in it, whose last bit would depend on the platform.
    private double Jitter() => (0.5 + random.NextDouble()) / (0.5 + random.NextDouble());

    private bool CloseGap(bool isFirst)
    {
        var (gap, root) = (Gap(), Objective());
        double way = incumbent.Value - root;
        way = isFirst || double.IsInfinity(way) ? Math.Min(way, GuessedWay * (1 + Math.Abs(root - program.Offset))) : way;
        double penalty = FirstPenalty * way / (gap > 0 ? gap : 1);
        for (int round = 0, idle = 0; way > 0 && round < MostRounds + program.Integers.Length && idle < MostIdleRounds; round++)
        {
            if (gap == 0 && !RoundOneColumn())
            {
                return true;
            }

            if (!Solve(penalty))
            {
                return false;
            }

            (double last, gap) = (gap, Gap());
            if (Objective() + (penalty * gap) >= incumbent.Value)
            {
                return false;
            }

            idle = gap > 0 && Math.Abs(gap - last) <= Tolerance.Primal * last ? idle + 1 : 0;
            penalty *= gap == 0 ? 1 : idle > 0 ? IdleGrowth : Growth;
        }

        return false;
    }

    // Null if the point does not hold in exact terms.
    private Candidate? Settle()
    {
        var candidate = new Candidate(program, blocks);
        List<BlockState> doubts = candidate.Value < incumbent.Value ? candidate.Doubts() : [];
        if (doubts.Count == 0)
        {
            return candidate;
        }

        bool holds = doubts.TrueForAll(block => block.Lp.SolveExactly(needsBound: false) == LpStatus.Optimal)
            && Gap() == 0 && Array.TrueForAll(program.Integers, column => blocks[column.Block].Fraction(column) == 0);
        return holds ? Settle() : null;
    }

    // Bounds a column that is about the nearest to a whole number by that number. False if none is fractional.
    private bool RoundOneColumn()
    {
        var (best, nearest) = (-1, double.PositiveInfinity);
        for (int index = 0; index < program.Integers.Length; index++)
        {
            IntegerColumn column = program.Integers[index];
            double fraction = blocks[column.Block].Fraction(column);
            double distance = fraction > 0 ? fraction * Jitter() : double.PositiveInfinity;
            (best, nearest) = distance < nearest ? (index, distance) : (best, nearest);
        }

        if (best >= 0)
        {
            IntegerColumn column = program.Integers[best];
            LinearProgram bounds = blocks[column.Block].Program;
            double value = blocks[column.Block].IntegerValue(column), whole = Math.Round(value);
            (whole > value ? bounds.Lower : bounds.Upper)[column.Variable] = whole * column.Step;
        }

        return best >= 0;
    }

    // The dual blocks come last, since their costs follow from the others' point alone.
    private bool Solve(double penalty) => Solve(isDual: false, penalty) && Solve(isDual: true, penalty: 1);

    private bool Solve(bool isDual, double penalty)
    {
        for (int index = 0; index < blocks.Length; index++)
        {
            if (blocks[index].IsDual == isDual)
            {
                // A penalty is never negative, so only the root can be unbounded.
                Penalise(index, penalty);
                if (blocks[index].Lp.Solve(needsBound: penalty == 0) != LpStatus.Optimal)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private void Penalise(int index, double penalty)
    {
        double[] cost = blocks[index].Program.Cost;
        program.Blocks[index].Program.Cost.CopyTo(cost, 0);
        double memory = program.HasSquares ? Memory : 0;
        foreach (SideOfPair own in sides[index])
        {
            own.Price = penalty > 0 ? (memory * own.Price) + ((1 - memory) * Distance(own.Other)) : 0;
            cost[own.Side.Variable] += penalty * program.SignOf(own.Side) * weights[own.Pair] * own.Price;
        }
    }

    private double Objective()
    {
        double objective = program.Offset;
        for (int index = 0; index < blocks.Length; index++)
        {
            objective += Kernel.Dot(program.Blocks[index].Program.Cost, blocks[index].Lp.Values);
        }

        return objective;
    }

    private double Gap()
    {
        double gap = 0;
        for (int pair = 0; pair < weights.Length; pair++)
        {
            gap += weights[pair] * Distance(program.Pairs[pair].Primal) * Distance(program.Pairs[pair].Dual);
        }

        return gap;
    }

    private double Distance(in Target side) => blocks[side.Block].Distance(side.Variable, side.Value);

    private sealed record SideOfPair(int Pair, Target Side, Target Other)
    {
        /// <summary>The other side's distance, as this one is charged for it.</summary>
        public double Price { get; set; }
    }
}
