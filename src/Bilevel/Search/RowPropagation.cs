using Bilevel.Simplex;

namespace Bilevel.Search;

/// <summary>
/// Tightens the integer columns of one block by single rows (Savelsbergh 1994).
/// <para>
/// A side of a row, a'x &lt;= b, leaves the room b - (the least of a'x over the bounds). No column can move further from
/// the bound that gives that least than room / |a|, and an integer one only by the whole steps within that. The row alone
/// is the Farkas ray that refutes one step more, so each finding is a cut like any other. The rooms are kept up to date as
/// bounds change, but they only propose.
/// </para>
/// </summary>
internal sealed class RowPropagation
{
    // A step that fits but for this share of itself is allowed.
    private const double Leeway = 1e-6;

    // A bound beyond this is as good as none, and would only cost digits.
    private const double LargestLimit = 1e6;

    private readonly Choices choices;
    private readonly Master master;
    private readonly Subproblem subproblem;
    private readonly BlockState block;
    private readonly LinearProgram program;

    // By column: its choice if it is an integer, else -1.
    private readonly int[] integers;

    // By variable: the bounds that the rooms are for.
    private readonly double[] lower;
    private readonly double[] upper;

    // By twice the row, plus one for its lower side.
    private readonly RowSide[] sides;

    private RowPropagation(Choices choices, Master master, Subproblem subproblem, BlockState block)
    {
        (this.choices, this.master, this.subproblem, this.block, program) = (choices, master, subproblem, block, block.Program);
        integers = Arrays.Filled(program.Columns, -1);
        (lower, upper) = (new double[program.Size], new double[program.Size]);
        sides = new RowSide[2 * program.Rows];
        for (int side = 0; side < sides.Length; side++)
        {
            sides[side].HasShrunk = true;
        }
    }

    /// <summary>One for each block that has integer columns.</summary>
    public static RowPropagation[] For(Choices choices, Master master, Subproblem subproblem)
    {
        var byBlock = new RowPropagation?[subproblem.Blocks.Length];
        List<RowPropagation> all = [];
        for (int choice = choices.PairCount; choice < choices.Count; choice++)
        {
            var (block, column, _) = choices.IntegerOf(choice);
            if (byBlock[block] is not RowPropagation propagation)
            {
                all.Add(byBlock[block] = propagation = new(choices, master, subproblem, subproblem.Blocks[block]));
            }

            propagation.integers[column] = choice;
        }

        return [.. all];
    }

    /// <summary>Looks at the sides that have lost room. Returns whether it gave the master any cut.</summary>
    public bool Run()
    {
        for (int variable = 0; variable < program.Size; variable++)
        {
            if (lower[variable] != program.Lower[variable] || upper[variable] != program.Upper[variable])
            {
                Follow(variable);
            }
        }

        bool hasFound = false;
        for (int index = 0; index < sides.Length; index++)
        {
            // A side that is already violated is left to the LP.
            ref RowSide side = ref sides[index];
            if (side is { HasShrunk: true, Unbounded: 0, Room: >= -Tolerance.Primal } && side.Room < side.Reach)
            {
                hasFound |= Tighten(index / 2, sign: index % 2 == 0 ? 1 : -1, ref side);
            }

            side.HasShrunk = false;
        }

        return hasFound;
    }

    // A row's own variable is one more term, with the entry -1, which makes b zero.
    private void Follow(int variable)
    {
        var (low, high) = (program.Lower[variable], program.Upper[variable]);
        bool isRow = variable >= program.Columns;
        double width = isRow || integers[variable] < 0 ? 0 : high - low;
        ReadOnlySpan<int> rows = isRow ? [variable - program.Columns] : program.Matrix.Transposed.ColumnsOf(variable);
        ReadOnlySpan<double> entries = isRow ? [-1] : program.Matrix.Transposed.ValuesOf(variable);
        for (int k = 0; k < rows.Length; k++)
        {
            int usingLower = (2 * rows[k]) + (entries[k] > 0 ? 0 : 1);
            double size = Math.Abs(entries[k]);
            sides[usingLower].Replace(size * lower[variable], size * low, size * width);
            sides[usingLower ^ 1].Replace(-size * upper[variable], -size * high, size * width);
        }

        (lower[variable], upper[variable]) = (low, high);
    }

    private bool Tighten(int row, double sign, ref RowSide side)
    {
        ReadOnlySpan<int> columns = program.Matrix.ColumnsOf(row);
        ReadOnlySpan<double> entries = program.Matrix.ValuesOf(row);
        DualBound? ray = null;
        bool hasFound = false;
        side.Reach = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            int column = columns[k];
            double reach = integers[column] < 0 ? 0 : Math.Abs(entries[k]) * (upper[column] - lower[column]);
            side.Reach = double.MaxNative(side.Reach, reach);
            if (reach > Math.Max(side.Room, 0) && OneStepTooFar(integers[column], sign * entries[k], side.Room, out Literal far))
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
    private bool OneStepTooFar(int choice, double entry, double room, out Literal literal)
    {
        double steps = Math.Floor((room / Math.Abs(entry * choices.IntegerOf(choice).Step)) + Leeway) + 1;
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

    private struct RowSide
    {
        /// <summary>What the terms leave that have a least value.</summary>
        public double Room;

        /// <summary>How many terms have none.</summary>
        public int Unbounded;

        /// <summary>No integer column can take more of the room than this.</summary>
        public double Reach;

        /// <summary>Whether the room is less than when it was last looked at.</summary>
        public bool HasShrunk;

        /// <summary>Changes the least value of one term.</summary>
        public void Replace(double from, double to, double reach)
        {
            Room += (double.IsFinite(from) ? from : 0) - (double.IsFinite(to) ? to : 0);
            Unbounded += (double.IsFinite(to) ? 0 : 1) - (double.IsFinite(from) ? 0 : 1);
            Reach = double.MaxNative(Reach, reach);
            HasShrunk |= to > from;
        }
    }
}
