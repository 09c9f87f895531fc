using System.Runtime.ExceptionServices;

namespace Bilevel.Numerics;

/// <summary>Runs independent pieces of work side by side.</summary>
internal static class Threads
{
    /// <summary>Calls the work for each number below the count, in order on one thread. A failure is thrown as it was.</summary>
    public static void ForEach(int count, int threads, Action<int> work)
    {
        if (threads == 1)
        {
            for (int index = 0; index < count; index++)
            {
                work(index);
            }

            return;
        }

        try
        {
            Parallel.For(0, count, new() { MaxDegreeOfParallelism = threads }, work);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
