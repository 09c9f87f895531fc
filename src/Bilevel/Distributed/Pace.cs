using System.Diagnostics;

namespace Bilevel.Distributed;

/// <summary>
/// The time by which a task looks at the shared folder. The benchmark replaces it to run many tasks on one core.
/// </summary>
internal class Pace
{
    private readonly long start = Stopwatch.GetTimestamp();

    public virtual TimeSpan Now => Stopwatch.GetElapsedTime(start);

    public virtual void Wait(TimeSpan time) => Thread.Sleep(time);
}
