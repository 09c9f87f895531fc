using System.Diagnostics;

namespace Bilevel.Simplex;

/// <summary>The end of the time allowed. It reads the clock itself, since a timer needs a free thread to fire.</summary>
internal sealed class Deadline(TimeSpan? limit, CancellationToken cancellation)
{
    private readonly long start = Stopwatch.GetTimestamp();
    private volatile bool isCut;

    public static Deadline Never => new(null, CancellationToken.None);

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(start);

    public bool IsCancelled => cancellation.IsCancellationRequested;

    public bool HasPassed => isCut || IsCancelled || (limit is TimeSpan allowed && Elapsed >= allowed);

    /// <summary>Ends the time now, for everyone who watches this deadline.</summary>
    public void Cut() => isCut = true;

    public void ThrowIfPassed()
    {
        if (HasPassed)
        {
            throw new OperationCanceledException();
        }
    }
}
