using Bilevel.Lp;

namespace Bilevel.Search;

/// <summary>
/// Tightens the integer columns of one block to the whole steps that fit into the <see cref="RowActivities"/>. The row alone is
/// the Farkas ray that refutes one step more, so each finding is a nogood like any other.
/// </summary>
internal sealed class RowPropagation
{
    // A bound beyond this is as good as none, and would only cost digits.
    private const double LargestLimit = 1e6;

    private readonly Choices choices;
    private readonly Master master;
    private readonly Subproblem subproblem;
    private readonly BlockState block;
    private readonly LinearProgram program;

    // By column: its choice if it is an integer, else -1.
    private readonly int[] integers;
    private readonly RowActivities activities;

    private RowPropagation(Choices choices, Master master, Subproblem subproblem, BlockState block, int[] integers)
    {
        (this.choices, this.master, this.subproblem, this.block, program) = (choices, master, subproblem, block, block.Program);
        (this.integers, activities) = (integers, new(program, Array.ConvertAll(integers, choice => choice >= 0)));
    }

    /// <summary>One for each block that has integer columns.</summary>
    public static RowPropagation[] For(Choices choices, Master master, Subproblem subproblem)
    {
        int[]?[] byBlock = new int[subproblem.Blocks.Length][];
        for (int choice = choices.PairCount; choice < choices.Count; choice++)
        {
            var (block, column, _) = choices.IntegerOf(choice);
            (byBlock[block] ??= Arrays.Filled(subproblem.Blocks[block].Program.Columns, -1))[column] = choice;
        }

        List<RowPropagation> all = [];
        for (int block = 0; block < byBlock.Length; block++)
        {
            if (byBlock[block] is int[] integers)
            {
                all.Add(new(choices, master, subproblem, subproblem.Blocks[block], integers));
            }
        }

        return [.. all];
    }

    /// <summary>Looks at the sides that have lost slack. Returns whether it gave the master any nogood.</summary>
    public bool Run()
    {
        activities.FollowAll();
        RowActivities.Side[] sides = activities.Sides;
        bool hasFound = false;
        for (int index = 0; index < sides.Length; index++)
        {
            // A side that is already violated is left to the LP.
            ref RowActivities.Side side = ref sides[index];
            if (side is { HasShrunk: true, Unbounded: 0, Slack: >= -Tolerance.Primal } && side.Slack < side.Reach)
            {
                hasFound |= Tighten(index / 2, RowActivities.SignOf(index), ref side);
            }

            side.HasShrunk = false;
        }

        return hasFound;
    }

    private bool Tighten(int row, double sign, ref RowActivities.Side side)
    {
        ReadOnlySpan<int> columns = program.Matrix.ColumnsOf(row);
        ReadOnlySpan<double> entries = program.Matrix.ValuesOf(row);
        DualBound? ray = null;
        bool hasFound = false;
        side.Reach = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            int column = columns[k];
            double reach = integers[column] < 0 ? 0 : Math.Abs(entries[k]) * (program.Upper[column] - program.Lower[column]);
            side.Reach = double.MaxNative(side.Reach, reach);
            if (reach > Math.Max(side.Slack, 0)
                && OneStepTooFar(integers[column], sign * entries[k], side.Slack, out Literal far))
            {
                ray ??= RayOf(row, sign);
                if (ray.ValueWith(column, far.IsLowerBound, far.Limit * choices.IntegerOf(far.Choice).Step) > Tolerance.Primal)
                {
                    master.Add(subproblem.ExplainInfeasible(block, ray, [far]), keep: false);
                    hasFound = true;
                }
            }
        }

        return hasFound;
    }

    // False if that literal is no news.
    private bool OneStepTooFar(int choice, double entry, double slack, out Literal literal)
    {
        double steps = RowActivities.StepsWithin(slack, Math.Abs(entry * choices.IntegerOf(choice).Step)) + 1;
        literal = entry > 0
            ? Literal.AtLeast(choice, master.Trail.LowerOf(choice) + steps)
            : Literal.AtMost(choice, master.Trail.UpperOf(choice) - steps);
        return steps >= 1 && Math.Abs(literal.Limit) <= LargestLimit && !master.Trail.IsFalse(literal);
    }

    private DualBound RayOf(int row, double sign)
    {
        Array.Clear(block.Trial.Multipliers);
        block.Trial.Multipliers[row] = -sign;
        block.Trial.ProvesInfeasible();
        return block.Trial;
    }
}
