using System.Runtime.ExceptionServices;
using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>One search tree: <see cref="Worker"/>s that share a frontier and the best point.</summary>
internal sealed class TreeSearch : IMethod
{
    // A solve of this many subproblems is over before another thread could help.
    private const int IterationsAlone = 64;

    private readonly Engines engines;
    private readonly long nogoodBudget;
    private readonly Worker?[] workers;
    private readonly List<Thread> threads = [];
    private bool hasStarted;
    private long pauseAt;
    private Action? onStep;
    private ExceptionDispatchInfo? failure;

    /// <param name="program">What to solve.</param>
    /// <param name="incumbent">The best point, perhaps from an earlier search.</param>
    /// <param name="engines">The engines, with the bytes that the whole search may take as their budget.</param>
    /// <param name="threadCount">The most workers.</param>
    public TreeSearch(ComplementarityProgram program, Incumbent incumbent, Engines engines, int threadCount)
    {
        (Choices, Incumbent) = (new(program), incumbent);
        this.engines = engines with { Budget = engines.Budget / 2 / threadCount };
        nogoodBudget = engines.Budget / 8 / threadCount;
        Frontier = new(threadCount, engines.Budget / 4);
        Exchange = new(threadCount);
        workers = new Worker?[threadCount];
    }

    public Choices Choices { get; }

    public Incumbent Incumbent { get; }

    public Frontier Frontier { get; }

    public NogoodExchange Exchange { get; }

    /// <summary>The techniques that are not used.</summary>
    public Technique Off { get; init; }

    /// <summary>Whether the leader's integers are decided before the pairs. They must be all that links the levels.</summary>
    public bool IsLeaderFirst { get; init; }

    /// <summary>Whether nodes with a poor bound wait for better ones, which takes longer but lifts the bound.</summary>
    public bool LiftsBound { get; init; }

    /// <summary>Whether each worker has a <see cref="HeuristicSchedule"/>.</summary>
    public bool Scouts { get; init; }

    /// <summary>When to stop with <see cref="Status.Limit"/>, whatever the time.</summary>
    public long IterationLimit { get; init; } = long.MaxValue;

    /// <summary>The part of the program to search; by default all of it.</summary>
    public Node Root { get; init; } = new([], double.NegativeInfinity);

    /// <summary>If positive, one worker only splits the best node again and again, until so many wait on the frontier.</summary>
    public int Parts { get; init; }

    public bool IsSplitting => Parts > 0;

    /// <summary>Whether all the parts that were asked for are made.</summary>
    public bool HasSplit => IsSplitting && Frontier.Count >= Parts;

    /// <summary>Where the search records what a proof needs, if one is wanted.</summary>
    public SearchLog? Log { get; init; }

    public long Iterations
    {
        get
        {
            long iterations = 0;
            foreach (Worker? worker in workers)
            {
                iterations += worker?.Iterations ?? 0;
            }

            return iterations;
        }
    }

    public double Bound => Math.Min(hasStarted ? Frontier.Bound : Root.Bound, ClosedBound);

    /// <summary>A bound on all that is no longer open.</summary>
    public double ClosedBound
    {
        get
        {
            double bound = Incumbent.Value;
            foreach (Worker? worker in workers)
            {
                bound = worker is null ? bound : Math.Min(bound, Math.Min(worker.DoubtBound, worker.Subproblem.LeastPrunedBound));
            }

            return bound;
        }
    }

    public Status Run(Action? onStep)
    {
        try
        {
            return Advance(IterationLimit, onStep);
        }
        finally
        {
            Release();
        }
    }

    /// <summary>
    /// Searches on until so many subproblems are solved in all. <see cref="Release"/> must follow the last call.
    /// </summary>
    public Status Advance(long iterations, Action? onStep)
    {
        (pauseAt, this.onStep) = (iterations, onStep);
        if (!hasStarted)
        {
            Frontier.Add(Root with { Bound = Math.Max(Root.Bound, Choices.Program.LeastObjective()), Branch = Log?.Root });
            hasStarted = true;
        }

        Frontier.Reopen();
        StartThreadsIfDue();
        Work(0);
        threads.ForEach(thread => thread.Join());
        threads.Clear();
        failure?.Throw();
        return Conclude();
    }

    /// <summary>Frees the engines. The bound and the counts stay.</summary>
    public void Release() => Array.ForEach(workers, worker => worker?.Dispose());

    public bool Uses(Technique lever) => (Off & lever) == 0;

    /// <summary>Each worker asks this before each node.</summary>
    public bool Continues(int worker)
    {
        bool isPaused = pauseAt < long.MaxValue && Iterations >= pauseAt;
        if (isPaused || Frontier.IsClosed || Incumbent.IsUnbounded || engines.Deadline.HasPassed)
        {
            return false;
        }

        onStep?.Invoke();
        if (worker == 0)
        {
            StartThreadsIfDue();
        }

        return true;
    }

    private void StartThreadsIfDue()
    {
        while (threads.Count + 1 < workers.Length && workers[0]?.Iterations >= IterationsAlone)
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
            (workers[index] ??= new(index, this, engines, nogoodBudget)).Run();
        }
        catch (OperationCanceledException) when (engines.Deadline.HasPassed)
        {
            // The worker's bound stays on the frontier.
            workers[index]?.Salvage();
        }
        catch (Exception exception)
        {
            // It is thrown again on the caller's thread.
            failure ??= ExceptionDispatchInfo.Capture(exception);
        }
        finally
        {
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
        if (bound >= Incumbent.Cutoff || Incumbent.IsReachedBy(bound))
        {
            return double.IsFinite(Incumbent.Value) ? Status.Optimal : Status.Infeasible;
        }

        return Frontier.Bound < Incumbent.Cutoff ? Status.Limit : Status.Unproven;
    }
}
