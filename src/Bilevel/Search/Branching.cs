using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>Picks the literal to try next.</summary>
internal sealed class Branching(Choices choices, Trail trail, Master master, Subproblem subproblem, Probing probing)
{
    public const double IntegerTolerance = 1e-8;

    private readonly PseudoCosts costs = new(choices.Count);
    private static readonly double Mix = Knob.Of("MIX", 1), Dir = Knob.Of("DIR", 0), IntPc = Knob.Of("IPC", 1), IntAct = Knob.Of("IACT", 0);

    public PseudoCosts Costs => costs;

    /// <summary>Null if the point meets every pair and is whole where it must be.</summary>
    public Literal? Choose()
    {
        var (pair, pg) = ChoosePair();
        var (integer, ig) = ChooseInteger();
        return Knob.A == 0 ? pair ?? integer : Knob.A == 1 ? integer ?? pair : pair is null || (integer is not null && ig * Mix > pg) ? integer : pair;
    }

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

    public double Distance(Literal literal)
    {
        var (block, variable, lower, upper) = choices.RestrictionOf(literal);
        return subproblem.Blocks[block].Distance(variable, double.IsFinite(lower) ? lower : upper);
    }

    private double Distance(Target side) => subproblem.Blocks[side.Block].Distance(side.Variable, side.Value);

    private double Estimate(Literal literal) => 1e-9 + Math.Max(probing.Gains[literal.Code], IntPc * costs.Rate(literal) * Distance(literal));

    private double Act(int choice) => master.Activity[choice] + (master.Bump * 0.1);

    private (Literal?, double) ChoosePair()
    {
        var (best, highest) = (-1, 0.0);
        for (int pair = 0; pair < choices.PairCount; pair++)
        {
            var (primal, dual, weight) = choices.Program.Pairs[pair];
            double score = trail.IsOpen(pair) ? weight * Distance(primal) * Distance(dual) : 0;
            if (score > 0)
            {
                Literal l = Literal.PrimalSide(pair);
                score *= Math.Pow(1e-9 + probing.Gains[l.Code] + (Knob.C * costs.Rate(l) * Distance(primal)), Knob.B) * Math.Pow(Act(pair), Knob.F);
                if (Knob.D > 0 && !subproblem.Blocks[dual.Block].IsPriced) { score *= Math.Pow(Estimate(l.Negation), Knob.D); }
            }

            (best, highest) = score > highest ? (pair, score) : (best, highest);
        }

        return best < 0 ? (null, 0) : (Literal.PrimalSide(best), Estimate(Literal.PrimalSide(best)));
    }

    private (Literal?, double) ChooseInteger()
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
                double score = Math.Sqrt(Estimate(down) * Estimate(up)) * Math.Pow(Act(choice) / master.Bump, IntAct);
                if (score > highest)
                {
                    (best, highest) = (Dir == 1 ? up : Estimate(down) < Estimate(up) == (Dir == 0) ? down : up, score);
                }
            }
        }

        return (best, highest);
    }
}
