namespace Bilevel.Lp;

/// <summary>
/// The bound-flipping ratio test of the dual method (Fourer 1994; Koberstein 2005).
/// <para>
/// Let a basic variable have to move by sign s. A step t turns the reduced costs into d - t s T[row], and raises the objective
/// at a slope that starts as the distance to go. Where a reduced cost crosses zero, its variable may flip to its other bound,
/// which lowers the slope by its entry times its range. The step ends where the slope would turn negative. Crossings that tie
/// up to the tolerance are passed together, and the largest entry of the last group enters (Harris 1973).
/// </para>
/// </summary>
internal sealed class LongStep(LinearProgram program, RevisedSolution solution)
{
    // A pivot this much smaller than one that was passed is not worth the longer step.
    private const double LeastShare = 0.01;

    // The crossings that have been passed come first.
    private readonly Crossing[] crossings = new Crossing[program.Columns + 1];
    private int count;
    private int passed;

    /// <summary>The variable that enters with its entry of the row, or an index of -1 if the distance cannot be gone.</summary>
    public NonZero Choose(SparseVector row, double sign, double distance)
    {
        Collect(row, sign, distance);
        var (chosen, chosenStart, largest) = (default(Crossing), 0, 0.0);
        double slope = distance;
        for (passed = 0; passed < count && slope > Tolerance.Primal;)
        {
            int start = passed;
            Crossing leader = PassGroup(ref slope);
            largest = Math.Max(largest, leader.Size);
            (chosen, chosenStart) = leader.Size >= LeastShare * largest ? (leader, start) : (chosen, chosenStart);
        }

        passed = chosenStart;
        return slope > Tolerance.Primal || largest == 0 ? new(-1, 0) : new(chosen.Variable, chosen.Entry);
    }

    /// <summary>Flips the variables that the chosen step passes. Returns whether there are any.</summary>
    public bool Flip(double sign)
    {
        foreach (ref readonly Crossing crossing in crossings.AsSpan(0, passed))
        {
            solution.Move(crossing.Variable, (sign * crossing.Entry > 0 ? solution.Upper : solution.Lower)[crossing.Variable]);
        }

        return solution.FinishMoves();
    }

    /// <summary>The step to the first crossing, or infinity.</summary>
    public double ShortStep(SparseVector row, double sign)
    {
        Collect(row, sign, distance: 0);
        double step = double.PositiveInfinity;
        foreach (ref readonly Crossing crossing in crossings.AsSpan(0, count))
        {
            step = double.MinNative(step, crossing.Ratio);
        }

        return step;
    }

    // No step passes a crossing that takes all of the slope by itself, so those beyond it are left out.
    private void Collect(SparseVector row, double sign, double distance)
    {
        var (values, lower, upper, reduced) = (solution.Values, solution.Lower, solution.Upper, solution.Reduced);
        double limit = double.PositiveInfinity;
        int found = 0;
        foreach (var (j, entry) in row.Entries)
        {
            double signed = sign * entry, size = Math.Abs(entry);
            double drop = double.MaxNative(signed * (upper.At(j) - values.At(j)), signed * (lower.At(j) - values.At(j)));
            double room = double.MaxNative(reduced.At(j) * Math.CopySign(1, signed), 0);
            if (drop > 0 & size > Tolerance.Pivot & room <= limit * size)
            {
                double slackRatio = (room + Tolerance.Dual) / size;
                crossings.At(found++) = new(j, entry, room / size, slackRatio, drop);
                limit = drop >= distance ? double.MinNative(limit, slackRatio) : limit;
            }
        }

        count = 0;
        foreach (ref readonly Crossing crossing in crossings.AsSpan(0, found))
        {
            crossings.At(count) = crossing;
            count += crossings.At(count).Ratio <= limit ? 1 : 0;
        }
    }

    // Returns the group's crossing with the largest entry.
    private Crossing PassGroup(ref double slope)
    {
        Span<Crossing> ahead = crossings.AsSpan(passed..count);
        double limit = double.PositiveInfinity;
        foreach (ref readonly Crossing crossing in ahead)
        {
            limit = double.MinNative(limit, crossing.SlackRatio);
        }

        Crossing leader = default;
        foreach (ref Crossing crossing in ahead)
        {
            if (!(crossing.Ratio > limit))
            {
                slope -= crossing.Drop;
                leader = crossing.Size > leader.Size ? crossing : leader;
                (crossing, crossings[passed]) = (crossings[passed], crossing);
                passed++;
            }
        }

        return leader;
    }

    // The steps at which a reduced cost reaches zero and the tolerance beyond it, and what a flip takes off the slope.
    private readonly record struct Crossing(int Variable, double Entry, double Ratio, double SlackRatio, double Drop)
    {
        public double Size => Math.Abs(Entry);
    }
}
