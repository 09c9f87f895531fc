using System.Runtime.ExceptionServices;
using Bilevel.Reformulation;
using Bilevel.Simplex;

namespace Bilevel.Search;

/// <summary>The default method: <see cref="Worker"/>s that share a frontier and the best point.</summary>
internal sealed class TreeSearch
{
    // A solve this short is over before another thread could help.
    private const int IterationsAlone = 64;

    private readonly Engines engines;
    private readonly long cutBudget;
    private readonly Worker?[] workers;
    private readonly List<Thread> threads = [];
    private ExceptionDispatchInfo? failure;

    /// <param name="program">What to solve.</param>
    /// <param name="incumbent">The best point, perhaps from an earlier search.</param>
    /// <param name="engines">The engines, with the bytes that the whole search may take as their budget.</param>
    /// <param name="threadCount">The most workers.</param>
    public TreeSearch(ComplementarityProgram program, Incumbent incumbent, Engines engines, int threadCount)
    {
        (Choices, Incumbent) = (new(program), incumbent);
        this.engines = engines with { Budget = engines.Budget / 2 / threadCount };
        cutBudget = engines.Budget / 8 / threadCount;
        Frontier = new(threadCount, engines.Budget / 4);
        workers = new Worker?[threadCount];
        Frontier.Add(new([], double.NegativeInfinity));
    }

    public Choices Choices { get; }

    public Incumbent Incumbent { get; }

    public Frontier Frontier { get; }

    /// <summary>Called before each node by the worker that has it.</summary>
    public Action? OnNode { get; set; }

    public long Iterations
    {
        get
        {
            long iterations = 0;
            Array.ForEach(workers, worker => iterations += worker?.Iterations ?? 0);
            return iterations;
        }
    }

    /// <summary>A true bound on the whole program.</summary>
    public double Bound
    {
        get
        {
            double bound = Math.Min(Frontier.Bound, Incumbent.Value);
            foreach (Worker? worker in workers)
            {
                bound = worker is null ? bound : Math.Min(bound, Math.Min(worker.DoubtBound, worker.Subproblem.LowestCut));
            }

            return bound;
        }
    }

    public SearchOutcome Run()
    {
        try
        {
            Work(0);
            threads.ForEach(thread => thread.Join());
            failure?.Throw();
            if (Knob.Stats > 0) { Console.Error.WriteLine($"STATS jumps {workers[0]!.Jumps} pivots {string.Join("/", workers[0]!.Subproblem.Blocks.OrderByDescending(b => b.Lp.Pivots).Take(2).Select(b => b.Lp.Pivots))} retries {workers[0]!.Subproblem.Blocks.Sum(b => b.Lp.Retries)} pairs {Choices.PairCount}"); }
            return new(Conclude(), Bound, Iterations);
        }
        finally
        {
            Array.ForEach(workers, worker => worker?.Dispose());
        }
    }

    /// <summary>Each worker calls this before each node.</summary>
    /// <exception cref="OperationCanceledException">The time is up.</exception>
    public void Tick(int worker)
    {
        engines.Deadline.ThrowIfPassed();
        OnNode?.Invoke();
        while (worker == 0 && threads.Count + 1 < workers.Length && workers[0]!.Iterations >= IterationsAlone)
        {
            int index = threads.Count + 1;
            threads.Add(new(() => Work(index)) { IsBackground = true });
            threads[^1].Start();
        }
    }

    private void Work(int index)
    {
        try
        {
            workers[index] = new(index, this, engines, cutBudget);
            workers[index]!.Run();
        }
        catch (Exception exception)
        {
            // The worker's bound stays on the frontier. Anything but the deadline is thrown again on the caller's thread.
            failure ??= exception is OperationCanceledException && engines.Deadline.HasPassed ? null : ExceptionDispatchInfo.Capture(exception);
            engines.Deadline.Cut();
            Frontier.Close();
        }
    }

    private Status Conclude()
    {
        if (Incumbent.IsUnbounded)
        {
            return Status.Unbounded;
        }

        double bound = Bound;
        return bound >= Incumbent.Cutoff || Incumbent.IsReachedBy(bound) ? double.IsFinite(Incumbent.Value) ? Status.Optimal : Status.Infeasible
            : Frontier.Bound < Incumbent.Cutoff ? Status.Limit
            : Status.Unproven;
    }
}
