using System.Runtime.ExceptionServices;

namespace Bilevel.Numerics;

/// <summary>Runs independent pieces of work side by side.</summary>
internal static class Threads
{
    /// <summary>Calls the work for each number below the count, beginning them in order. A failure is thrown as it was.</summary>
    public static void ForEach(int count, int threads, Action<int> work)
    {
        int taken = -1;
        if (Math.Min(count, threads) <= 1)
        {
            WorkOn();
            return;
        }

        try
        {
            Parallel.For(0, Math.Min(count, threads), _ => WorkOn());
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        void WorkOn()
        {
            for (int index; (index = Interlocked.Increment(ref taken)) < count;)
            {
                work(index);
            }
        }
    }
}
