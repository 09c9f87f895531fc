namespace Bilevel.Numerics;

/// <summary>The end of the time allowed. It reads the clock itself, since a timer needs a free thread to fire.</summary>
/// <param name="Limit">The time from the start; null for all there is.</param>
/// <param name="Cancellation">Ends the time at once.</param>
/// <param name="Clock">Null for the system's.</param>
internal sealed record Deadline(TimeSpan? Limit, CancellationToken Cancellation, TimeProvider? Clock = null)
{
    // Copies with another limit keep the start.
    private readonly long start = (Clock ?? TimeProvider.System).GetTimestamp();

    public static Deadline Never => new(null, CancellationToken.None);

    public TimeSpan Elapsed => (Clock ?? TimeProvider.System).GetElapsedTime(start);

    public bool IsCancelled => Cancellation.IsCancellationRequested;

    public bool HasPassed => IsCancelled || (Limit is TimeSpan allowed && Elapsed >= allowed);

    public double SecondsLeft =>
        Limit is TimeSpan allowed ? Math.Max(0, (allowed - Elapsed).TotalSeconds) : double.PositiveInfinity;

    /// <summary>
    /// A deadline so much after this one, or after now if this has passed, for a last step that saves earlier work.
    /// </summary>
    public Deadline WithGrace(TimeSpan grace) => Limit is TimeSpan allowed && allowed < TimeSpan.MaxValue - grace
        ? this with { Limit = grace + (allowed > Elapsed ? allowed : Elapsed) }
        : this;

    public void ThrowIfPassed()
    {
        if (HasPassed)
        {
            throw new OperationCanceledException();
        }
    }
}
