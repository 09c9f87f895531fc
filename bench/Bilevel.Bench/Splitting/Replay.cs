using System.Diagnostics;
using Bilevel.Distributed;

namespace Bilevel.Bench.Splitting;

/// <summary>
/// Runs the tasks of a cluster on one core. Each is a thread with a clock of its own, which only goes while that thread runs or
/// waits. One runs at a time, and none gets far ahead of the slowest, so each sees the folder much as it would on a cluster.
/// </summary>
internal sealed class Replay
{
    private static readonly TimeSpan Lead = TimeSpan.FromSeconds(0.05);

    private readonly List<TaskClock> running = [];

    /// <summary>The time until the last task has ended.</summary>
    public static TimeSpan Of(int tasks, Action<Pace> work)
    {
        var replay = new Replay();
        TaskClock[] clocks = [.. Enumerable.Range(0, tasks).Select(_ => new TaskClock(replay))];
        replay.running.AddRange(clocks);
        Task[] threads = [.. clocks.Select(clock => Task.Factory.StartNew(
            () => clock.Run(work), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        replay.HandOn();
        Task.WhenAll(threads).GetAwaiter().GetResult();
        Array.ForEach(clocks, clock => clock.Dispose());
        return clocks.Max(clock => clock.Past);
    }

    private void HandOn() => running.MinBy(clock => clock.Past)?.Turn.Release();

    private sealed class TaskClock(Replay replay) : Pace, IDisposable
    {
        private readonly Stopwatch thisTurn = new();

        public SemaphoreSlim Turn { get; } = new(0);

        /// <summary>The time before this turn.</summary>
        public TimeSpan Past { get; private set; }

        public override TimeSpan Now
        {
            get
            {
                if (thisTurn.Elapsed > Lead)
                {
                    Wait(TimeSpan.Zero);
                }

                return Past + thisTurn.Elapsed;
            }
        }

        public override void Wait(TimeSpan time)
        {
            Past += thisTurn.Elapsed + time;
            replay.HandOn();
            AwaitTurn();
        }

        public void Run(Action<Pace> work)
        {
            AwaitTurn();
            try
            {
                work(this);
            }
            finally
            {
                Past += thisTurn.Elapsed;
                replay.running.Remove(this);
                replay.HandOn();
            }
        }

        public void Dispose() => Turn.Dispose();

        private void AwaitTurn()
        {
            Turn.Wait();
            thisTurn.Restart();
        }
    }
}
