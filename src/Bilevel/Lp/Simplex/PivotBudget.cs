namespace Bilevel.Lp;

/// <summary>Watches one run of a simplex method for stalling, endless cycling and the deadline.</summary>
internal struct PivotBudget(LinearProgram program, Deadline deadline, long mostPivots)
{
    private const int StallLength = 40;
    private const int ClockInterval = 8;

    private int pivots;
    private int idle;

    public readonly bool IsSpent => pivots > Math.Min(mostPivots, 1000 + (50L * program.Size));

    /// <summary>A number from 1 to 2 that looks random but is the same in every run.</summary>
    public readonly double Jitter(int index) => 1 + ((uint)(index + pivots) * 2654435769u / (double)uint.MaxValue);

    /// <summary>Counts a pivot, and tells whether so many in a row made no progress that it is time to perturb.</summary>
    public bool Stalls(bool madeProgress)
    {
        if (pivots++ % ClockInterval == 0)
        {
            deadline.ThrowIfPassed();
        }

        idle = madeProgress ? 0 : idle + 1;
        return idle % StallLength == StallLength - 1;
    }
}
