namespace Bilevel;

/// <summary>The state of a running solve, in the leader's own sense.</summary>
public sealed class Progress
{
    internal Progress(double? objective, double? bound, long iterations, TimeSpan elapsed) =>
        (Objective, Bound, Iterations, Elapsed) = (objective, bound, iterations, elapsed);

    /// <summary>The objective of the best point so far, or null.</summary>
    public double? Objective { get; }

    /// <summary>The bound proved so far, or null.</summary>
    public double? Bound { get; }

    /// <summary>As <see cref="Result.Gap"/>.</summary>
    public double? Gap => GapBetween(Objective, Bound);

    /// <summary>The number of subproblems solved so far.</summary>
    public long Iterations { get; }

    /// <summary>The wall time so far.</summary>
    public TimeSpan Elapsed { get; }

    internal static double? GapBetween(double? objective, double? bound) => (objective, bound) switch
    {
        (double a, double b) => a == b ? 0 : Math.Abs(a - b) / Math.Max(Math.Abs(a), Math.Abs(b)),
        _ => null,
    };
}
