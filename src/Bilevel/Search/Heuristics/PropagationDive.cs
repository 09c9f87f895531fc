using Bilevel.Lp;

namespace Bilevel.Search;

/// <summary>
/// Fixes some columns of one block without solving an LP.
/// <para>
/// The columns with the most entries come first, each at its cheaper bound, and the <see cref="RowActivities"/> pass that on to
/// the others. If a slack turns negative, the value is taken back: an integer keeps its other values, and a continuous column
/// goes to its other bound. If that fails too, the dive gives up. Unlike <see cref="RowPropagation"/>, it proves nothing.
/// </para>
/// </summary>
internal sealed class PropagationDive
{
    // The dive gives up after the work of so many passes over the matrix.
    private const int MostPasses = 200;

    // A continuous column must lose this share of its range, or rows would push each other's bounds for ever.
    private const double LeastLoss = 0.05;

    private readonly LinearProgram program;
    private readonly RowActivities activities;
    private readonly Deadline deadline;

    // By column: its step if it is an integer, else 0.
    private readonly double[] steps;
    private readonly Queue<int> changedColumns = [];
    private readonly Stack<(int Column, double Lower, double Upper)> earlierBounds = [];
    private long workLeft;

    private PropagationDive(LinearProgram original, Dictionary<int, double> columns, Deadline deadline)
    {
        (program, this.deadline) = (original.Copy(), deadline);
        activities = new(program, Arrays.Filled(program.Columns, true));
        activities.FollowAll();
        steps = new double[program.Columns];
        foreach (var (column, step) in columns)
        {
            steps[column] = step;
        }

        workLeft = (long)MostPasses * program.Matrix.Values.Length;
    }

    /// <summary>A copy of the program with the columns fixed and the bounds that follow; null if the dive gives up.</summary>
    /// <param name="program">The block.</param>
    /// <param name="columns">The columns to fix, each with its step if it is an integer and else 0.</param>
    /// <param name="deadline">When to give up.</param>
    public static LinearProgram? Run(LinearProgram program, Dictionary<int, double> columns, Deadline deadline)
    {
        PropagationDive dive = new(program, columns, deadline);
        bool isFixed = columns.Keys.OrderByDescending(column => program.Matrix.Transposed.ColumnsOf(column).Length).All(dive.Fix);
        return isFixed ? dive.program : null;
    }

    private bool Fix(int column)
    {
        while (program.Lower[column] < program.Upper[column])
        {
            var (lower, upper) = (program.Lower[column], program.Upper[column]);
            double cheaper = program.Cost[column] < 0 ? upper : lower;
            double value = double.IsFinite(cheaper) ? cheaper : Math.Clamp(0, lower, upper);
            earlierBounds.Clear();
            Restrict(column, value, value);
            if (Propagate())
            {
                return true;
            }

            TakeBack();
            double step = steps[column] > 0 ? steps[column] : upper - lower;
            if (double.IsInfinity(step))
            {
                return false;
            }

            (lower, upper) = value < upper ? (Math.Min(value + step, upper), upper) : (lower, Math.Max(value - step, lower));
            Restrict(column, lower, upper);
            if (!Propagate())
            {
                return false;
            }
        }

        return true;
    }

    // False if a row cannot be met, or the work or the time is spent.
    private bool Propagate()
    {
        while (changedColumns.TryDequeue(out int column))
        {
            ReadOnlySpan<int> rows = program.Matrix.Transposed.ColumnsOf(column);
            workLeft -= rows.Length;
            foreach (int row in rows)
            {
                if (!Tighten(2 * row) || !Tighten((2 * row) + 1))
                {
                    return false;
                }
            }

            if (workLeft < 0 || deadline.HasPassed)
            {
                return false;
            }
        }

        return true;
    }

    // False if the side cannot be met.
    private bool Tighten(int index)
    {
        ref RowActivities.Side side = ref activities.Sides[index];
        bool isMet = side.Unbounded > 0 || side.Slack >= -Tolerance.Negligible;
        if (isMet && side.Unbounded == 0 && side.Slack < side.Reach - Tolerance.Negligible)
        {
            ReadOnlySpan<int> columns = program.Matrix.ColumnsOf(index / 2);
            ReadOnlySpan<double> entries = program.Matrix.ValuesOf(index / 2);
            workLeft -= columns.Length;
            side.Reach = 0;
            for (int k = 0; k < columns.Length; k++)
            {
                int column = columns[k];
                Narrow(column, RowActivities.SignOf(index) * entries[k] > 0, Math.Max(side.Slack, 0) / Math.Abs(entries[k]));
                side.Reach = Math.Max(side.Reach, Math.Abs(entries[k]) * (program.Upper[column] - program.Lower[column]));
            }
        }

        return isMet;
    }

    private void Narrow(int column, bool keepsLower, double range)
    {
        var (lower, upper, step) = (program.Lower[column], program.Upper[column], steps[column]);
        range = step > 0 ? step * RowActivities.StepsWithin(range, step) : range;
        if (upper - lower > range + (step > 0 ? step / 2 : Tolerance.Negligible + (LeastLoss * range)))
        {
            Restrict(column, keepsLower ? lower : upper - range, keepsLower ? lower + range : upper);
        }
    }

    private void Restrict(int column, double lower, double upper)
    {
        earlierBounds.Push((column, program.Lower[column], program.Upper[column]));
        changedColumns.Enqueue(column);
        SetBounds(column, lower, upper);
    }

    private void TakeBack()
    {
        changedColumns.Clear();
        while (earlierBounds.TryPop(out var earlier))
        {
            SetBounds(earlier.Column, earlier.Lower, earlier.Upper);
        }
    }

    private void SetBounds(int column, double lower, double upper)
    {
        (program.Lower[column], program.Upper[column]) = (lower, upper);
        activities.Follow(column);
    }
}
