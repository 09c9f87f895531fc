using System.Diagnostics;

namespace Bilevel.Simplex;

/// <summary>The end of the time allowed. It reads the clock itself, since a timer needs a free thread to fire.</summary>
internal sealed class Deadline(TimeSpan? limit, CancellationToken cancellation)
{
    private readonly long start = Stopwatch.GetTimestamp();

    public static Deadline Never => new(null, CancellationToken.None);

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(start);

    public bool IsCancelled => cancellation.IsCancellationRequested;

    public bool HasPassed => IsCancelled || (limit is TimeSpan allowed && Elapsed >= allowed);

    public double SecondsLeft =>
        limit is TimeSpan allowed ? Math.Max(0, (allowed - Elapsed).TotalSeconds) : double.PositiveInfinity;

    public void ThrowIfPassed()
    {
        if (HasPassed)
        {
            throw new OperationCanceledException();
        }
    }
}
