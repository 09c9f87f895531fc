using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// The inequality of Kleinert, Labbé, Plein and Schmidt (2021), in its primal form, so that the blocks stay apart.
/// <para>
/// Take a reply that meets the follower's rows for every x within the node's bounds. An optimal y is at least as good, so
/// the best such reply bounds the follower's objective from above. A side whose multiplier is chosen to be zero can be left
/// out, because y is optimal without it too. Once the leader is fixed, the bound is the follower's optimal value.
/// </para>
/// </summary>
internal sealed class PrimalDualInequality : IDisposable
{
    // The margin is right to first order; this covers the rest.
    private const double Safety = 100;

    private readonly Trail trail;
    private readonly FollowerInBlock follower;
    private readonly BlockState block;
    private readonly LinearProgram root;
    private readonly CheckedLp reply;

    // By twice the variable, plus one for the lower side: the pair of that side, or -1.
    private readonly int[] pairs;

    // By column: its choice, if it is an integer.
    private readonly int[] integerChoices;

    // By twice the variable, plus one for the lower side: that side's worst case at the root.
    private readonly double[] rootSides;

    // The explanation that is being built, and by literal code whether it is in it.
    private readonly List<Literal> reasons = [];
    private readonly bool[] isReason;

    public PrimalDualInequality(Choices choices, FollowerInBlock follower, Trail trail, BlockState block, Limits limits)
    {
        (this.follower, this.trail, this.block) = (follower, trail, block);
        root = choices.Program.Blocks[follower.Block].Program;
        (pairs, integerChoices) = (Arrays.Filled(2 * root.Size, -1), Arrays.Filled(root.Columns, -1));
        for (int choice = 0; choice < choices.Count; choice++)
        {
            Restriction asked = choices.RestrictionOf(Literal.AtLeast(choice, 1));
            if (asked.Block == follower.Block && choice < choices.PairCount)
            {
                pairs[(2 * asked.Variable) + (asked.Lower == root.Lower[asked.Variable] ? 1 : 0)] = choice;
            }
            else if (asked.Block == follower.Block)
            {
                integerChoices[asked.Variable] = choice;
            }
        }

        (rootSides, isReason) = (new double[2 * root.Size], new bool[trail.CodeCount]);
        for (int side = 0; side < rootSides.Length; side++)
        {
            rootSides[side] = Worst(side / 2, follower.Links[side / 2] ?? [], isLower: side % 2 == 1, root);
        }

        // The block's own matrix, with the leader's columns at zero and its rows free.
        var program = new LinearProgram(root.Matrix) { Engine = root.Engine };
        for (int row = root.Columns; row < root.Size; row++)
        {
            (program.Lower[row], program.Upper[row]) = (double.NegativeInfinity, double.PositiveInfinity);
        }

        program.Cost[follower.ObjectiveRow] = 1;
        reply = new(program, limits with { Bytes = 0 });
    }

    /// <summary>Bounds the follower's objective in the block, if that cuts off the block's point.</summary>
    public bool Tighten(BoundChanges changes)
    {
        if (!SetWorstCase() || reply.Solve() != LpStatus.Optimal)
        {
            return false;
        }

        double[] y = reply.Values;
        double limit = root.Matrix.Activity(follower.ObjectiveRow - root.Columns, y) + Margin();
        double present = Math.Min(block.Lp.Values[follower.ObjectiveRow], block.Program.Upper[follower.ObjectiveRow]);
        if (limit > present - (Tolerance.Negligible * (1 + Math.Abs(limit)))
            || !(Explain(y) || (reply.RefineValues() && Explain(y))))
        {
            return false;
        }

        changes.Limit(block, follower.ObjectiveRow, limit, [.. reasons]);
        return true;
    }

    public void Dispose() => reply.Dispose();

    // The reply meets its rows only up to the tolerance, and may so beat every true one by that times their multipliers. A
    // limit that is too low by the least amount would cut off the optimum once the leader is fixed.
    private double Margin()
    {
        double multipliers = 1;
        for (int variable = 0; variable < root.Size; variable++)
        {
            multipliers += follower.Links[variable] is null ? 0 : Math.Abs(reply.Proof.Reduced[variable]);
        }

        return Safety * Tolerance.Primal * (multipliers + reply.Proof.Magnitude);
    }

    // False if no reply can meet some row.
    private bool SetWorstCase()
    {
        var (lower, upper) = (reply.Program.Lower, reply.Program.Upper);
        for (int variable = 0; variable < root.Size; variable++)
        {
            if (follower.Links[variable] is Entry[] links)
            {
                lower[variable] =
                    IsLeftOut(variable, isLower: true) ? double.NegativeInfinity : Worst(variable, links, true, block.Program);
                upper[variable] =
                    IsLeftOut(variable, isLower: false) ? double.PositiveInfinity : Worst(variable, links, false, block.Program);
                if (lower[variable] > upper[variable])
                {
                    return false;
                }
            }
        }

        return true;
    }

    // Collects literals that make the reply feasible, by the block's own matrix. False if there are none. It may miss a side only
    // by rounding, since between rows that are all but parallel a reply that misses by the simplex's tolerance is far off.
    private bool Explain(double[] y)
    {
        reasons.ForEach(literal => isReason[literal.Code] = false);
        reasons.Clear();
        for (int variable = 0; variable < root.Size; variable++)
        {
            if (follower.Links[variable] is Entry[] links)
            {
                var (value, size) = root.Measure(variable, y);
                if (!AddReasons(variable, links, isLower: true, value, size)
                    || !AddReasons(variable, links, isLower: false, value, size))
                {
                    return false;
                }
            }
        }

        return true;
    }

    // Adds literals until they make up for the excess of the reply over a side's worst case at the root.
    private bool AddReasons(int variable, Entry[] links, bool isLower, double own, double size)
    {
        int side = (2 * variable) + (isLower ? 1 : 0);
        double excess = isLower ? rootSides[side] - own : own - rootSides[side];
        double rounding = Tolerance.FarTie * (1 + size + (double.IsFinite(excess) ? Math.Abs(excess) : 0));
        if (excess > rounding && IsLeftOut(variable, isLower))
        {
            Include(Literal.DualSide(pairs[side]));
            return true;
        }

        for (int k = 0; k < links.Length && excess > rounding; k++)
        {
            var (column, value) = links[k];
            bool usesLower = (value > 0) == isLower;
            double gain = value * (usesLower
                ? block.Program.Lower[column] - root.Lower[column]
                : block.Program.Upper[column] - root.Upper[column]);
            if (gain != 0)
            {
                int choice = integerChoices[column];
                Include(
                    usesLower ? Literal.AtLeast(choice, trail.LowerOf(choice)) : Literal.AtMost(choice, trail.UpperOf(choice)));
                excess -= Math.Abs(gain);
            }
        }

        return excess <= rounding;
    }

    private void Include(Literal literal)
    {
        if (!isReason[literal.Code])
        {
            isReason[literal.Code] = true;
            reasons.Add(literal);
        }
    }

    private bool IsLeftOut(int variable, bool isLower) =>
        pairs[(2 * variable) + (isLower ? 1 : 0)] is >= 0 and int pair && trail.IsTrue(Literal.DualSide(pair));

    // What one side leaves for the follower's own terms when the leader does its worst within some bounds.
    private double Worst(int variable, Entry[] links, bool isLower, LinearProgram bounds)
    {
        double side = (isLower ? root.Lower : root.Upper)[variable];
        foreach (var (column, value) in double.IsFinite(side) ? links : [])
        {
            side -= value * ((value > 0) == isLower ? bounds.Lower : bounds.Upper)[column];
        }

        return side;
    }
}
