namespace Bilevel.Bench.Peers;

/// <summary>One solver's attempt at one instance, as it is saved.</summary>
/// <param name="Answer">Its claim, without the values; null if it gave none.</param>
/// <param name="Fault">Why it gave no answer, or why its point was rejected; else null.</param>
/// <param name="Sign">1 where the leader minimises, -1 where it maximises.</param>
/// <param name="Limit">The seconds that it was given.</param>
/// <param name="Megabytes">The peak memory of its process.</param>
/// <param name="Seconds">What it is charged: our whole process if it was pinned, else the times in its answer.</param>
internal sealed record Run(Answer? Answer, string? Fault, int Sign, double Limit, double Megabytes, double Seconds)
{
    /// <summary>The objective at its point, if it has one that was not rejected.</summary>
    internal double? AcceptedPoint => Fault is null ? Answer?.Objective : null;

    /// <summary>The gap between that point and its bound, as our tool defines it.</summary>
    internal double? Gap => Progress.GapBetween(AcceptedPoint, Answer?.Bound);
}
