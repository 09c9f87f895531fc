using Bilevel.Lp;

namespace Bilevel.Search;

/// <summary>
/// A side of a row, a'x &lt;= b, leaves the slack b - (the least of a'x over the bounds). No column can move further from
/// the bound that gives that least than slack / |a| (Savelsbergh 1994). The slacks are updated as bounds change, so they
/// gather rounding errors and only propose. A side is numbered twice its row, plus one for the lower side.
/// </summary>
internal sealed class RowActivities
{
    private readonly LinearProgram program;
    private readonly bool[] isTightened;

    // By variable: the bounds that the slacks are for.
    private readonly double[] lower;
    private readonly double[] upper;

    /// <param name="program">Whose bounds are followed.</param>
    /// <param name="isTightened">By column: whether the owner wants to know when it has less slack than range.</param>
    public RowActivities(LinearProgram program, bool[] isTightened)
    {
        (this.program, this.isTightened) = (program, isTightened);
        (lower, upper) = (new double[program.Size], new double[program.Size]);
        Sides = new Side[2 * program.Rows];
        for (int side = 0; side < Sides.Length; side++)
        {
            Sides[side].HasShrunk = true;
        }
    }

    public Side[] Sides { get; }

    /// <summary>What turns the row into that side's a.</summary>
    public static double SignOf(int side) => side % 2 == 0 ? 1 : -1;

    /// <summary>The whole steps that fit into a distance.</summary>
    public static double StepsWithin(double distance, double step) => Math.Floor((distance / step) + Tolerance.Negligible);

    /// <summary>Takes in every bound that has changed.</summary>
    public void FollowAll()
    {
        for (int variable = 0; variable < program.Size; variable++)
        {
            if (lower[variable] != program.Lower[variable] || upper[variable] != program.Upper[variable])
            {
                Follow(variable);
            }
        }
    }

    /// <summary>Takes in one variable's bounds. A row's own is one more term, with the entry -1, which makes b zero.</summary>
    public void Follow(int variable)
    {
        var (low, high) = (program.Lower[variable], program.Upper[variable]);
        bool isRow = variable >= program.Columns;
        double width = isRow || !isTightened[variable] ? 0 : high - low;
        ReadOnlySpan<int> rows = isRow ? [variable - program.Columns] : program.Matrix.Transposed.ColumnsOf(variable);
        ReadOnlySpan<double> entries = isRow ? [-1] : program.Matrix.Transposed.ValuesOf(variable);
        for (int k = 0; k < rows.Length; k++)
        {
            int usingLower = (2 * rows[k]) + (entries[k] > 0 ? 0 : 1);
            double size = Math.Abs(entries[k]);
            Sides[usingLower].Replace(size * lower[variable], size * low, size * width);
            Sides[usingLower ^ 1].Replace(-size * upper[variable], -size * high, size * width);
        }

        (lower[variable], upper[variable]) = (low, high);
    }

    public struct Side
    {
        /// <summary>What the terms leave that have a least value.</summary>
        public double Slack;

        /// <summary>How many terms have none.</summary>
        public int Unbounded;

        /// <summary>No tightened column can take more of the slack than this.</summary>
        public double Reach;

        /// <summary>Whether the slack is less than when it was last looked at.</summary>
        public bool HasShrunk;

        /// <summary>Changes the least value of one term.</summary>
        public void Replace(double from, double to, double reach)
        {
            Slack += (double.IsFinite(from) ? from : 0) - (double.IsFinite(to) ? to : 0);
            Unbounded += (double.IsFinite(to) ? 0 : 1) - (double.IsFinite(from) ? 0 : 1);
            Reach = double.MaxNative(Reach, reach);
            HasShrunk |= to > from;
        }
    }
}
