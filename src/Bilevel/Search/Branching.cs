using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>Picks the literal to try next.</summary>
internal sealed class Branching(Choices choices, Trail trail, Subproblem subproblem, Probing probing)
{
    public const double IntegerTolerance = 1e-8;

    /// <summary>Null if the point meets every pair and is whole where it must be.</summary>
    public Literal? Choose() => Knob.A > 0 ? ChooseInteger() ?? ChoosePair() : ChoosePair() ?? ChooseInteger();

    /// <summary>Any choice that is still open, for a node whose point says nothing.</summary>
    public Literal? AnyOpenPair()
    {
        for (int pair = 0; pair < choices.PairCount; pair++)
        {
            if (trail.IsOpen(pair))
            {
                return Literal.PrimalSide(pair);
            }
        }

        return null;
    }

    private double Distance(Target side) => subproblem.Blocks[side.Block].Distance(side.Variable, side.Value);

    private Literal? ChoosePair()
    {
        var (best, highest) = (-1, 0.0);
        for (int pair = 0; pair < choices.PairCount; pair++)
        {
            var (primal, dual, weight) = choices.Program.Pairs[pair];
            double score = trail.IsOpen(pair) ? weight * Distance(primal) * Distance(dual) : 0;
            double gain = probing.Gains[Literal.PrimalSide(pair).Code] + 1e-9;
            if (score > 0 && Knob.Rule == 1) { score *= Math.Pow(gain, Knob.B); }
            (best, highest) = score > highest ? (pair, score) : (best, highest);
        }

        return best < 0 ? null : Literal.PrimalSide(best);
    }

    private Literal? ChooseInteger()
    {
        Literal? best = null;
        double highest = 0;
        for (int choice = choices.PairCount; choice < choices.Count; choice++)
        {
            var (block, variable, step) = choices.Program.Integers[choice - choices.PairCount];
            double value = subproblem.Blocks[block].Lp.Values[variable] / step;
            var (down, up) = (Literal.AtMost(choice, Math.Floor(value)), Literal.AtLeast(choice, Math.Floor(value) + 1));
            if (Math.Abs(value - Math.Round(value)) > IntegerTolerance && !trail.IsFalse(down) && !trail.IsFalse(up))
            {
                double score = (1e-6 + probing.Gains[down.Code]) * (1e-6 + probing.Gains[up.Code]);
                if (score > highest)
                {
                    (best, highest) = (probing.Gains[down.Code] < probing.Gains[up.Code] ? down : up, score);
                }
            }
        }

        return best;
    }
}
