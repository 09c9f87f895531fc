using System.Runtime.ExceptionServices;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>One search tree: <see cref="Worker"/>s that share a frontier and the best point.</summary>
internal sealed class TreeSearch
{
    // A solve of this many subproblems is over before another thread could help.
    private const int IterationsAlone = 64;

    private readonly Limits limits;
    private readonly long nogoodBudget;
    private readonly Worker?[] workers;
    private readonly List<Thread> threads = [];
    private bool hasStarted;
    private long pauseAt;
    private Meter? turn;
    private Action? onStep;
    private ExceptionDispatchInfo? failure;

    /// <param name="program">What to solve.</param>
    /// <param name="incumbent">The best point, perhaps from an earlier search.</param>
    /// <param name="limits">For the whole search.</param>
    /// <param name="settings">How to search.</param>
    public TreeSearch(ComplementarityProgram program, Incumbent incumbent, Limits limits, TreeSettings settings)
    {
        (Choices, Incumbent, Settings) = (new(program), incumbent, settings);
        this.limits = limits.Share(2 * settings.Threads);
        nogoodBudget = limits.Bytes / 8 / settings.Threads;
        Frontier = new(settings.Threads, limits.Bytes / 4);
        Exchange = new(settings.Threads);
        workers = new Worker?[settings.Threads];
    }

    public Choices Choices { get; }

    public Incumbent Incumbent { get; }

    public Frontier Frontier { get; }

    public NogoodExchange Exchange { get; }

    public TreeSettings Settings { get; }

    /// <summary>Whether all the parts that were asked for are made.</summary>
    public bool HasSplit => Settings.IsSplitting && Frontier.Count >= Settings.Parts;

    /// <summary>The subproblems solved so far.</summary>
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

    /// <summary>A true bound in the program's units, perhaps infinite. It may be read at any time.</summary>
    public double Bound => Math.Min(Incumbent.RoundUp(hasStarted ? Frontier.Bound : Settings.Root.Bound), ClosedBound);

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

            return Math.Min(Incumbent.RoundUp(bound), Incumbent.Value);
        }
    }

    public Status Run(Action? onStep = null)
    {
        try
        {
            return Advance(Settings.IterationLimit, onStep);
        }
        finally
        {
            Release();
        }
    }

    /// <summary>
    /// Searches on until so many subproblems are solved in all, or a turn is over.
    /// <see cref="Release"/> must follow the last call.
    /// </summary>
    public Status Advance(long iterations, Action? onStep, Meter? turn = null)
    {
        (pauseAt, this.onStep, this.turn) = (iterations, onStep, turn);
        if (!hasStarted)
        {
            Start(Settings.Root);
        }

        Frontier.Reopen();
        StartThreadsIfDue();
        Work(0);
        threads.ForEach(thread => thread.Join());
        threads.Clear();
        failure?.Throw();
        return Conclude();
    }

    /// <summary>
    /// Searches a node in place of the root, or one more after the last has ended. The bound covers all nodes so far.
    /// <see cref="Release"/> must follow the last call.
    /// </summary>
    public Status SearchIn(Node node, Action? onStep)
    {
        Start(node);
        return Advance(long.MaxValue, onStep);
    }

    /// <summary>Frees the engines. The bound and the counts stay.</summary>
    public void Release() => Array.ForEach(workers, worker => worker?.Dispose());

    /// <summary>Each worker asks this before each node.</summary>
    public bool Continues(int worker)
    {
        bool isPaused = (pauseAt < long.MaxValue && Iterations >= pauseAt) || turn?.IsTurnOver == true;
        if (isPaused || Frontier.IsClosed || Incumbent.IsUnbounded || limits.Deadline.HasPassed)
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

    private void Start(Node node)
    {
        Frontier.Add(node with { Bound = Math.Max(node.Bound, Choices.Program.LeastObjective()), Branch = Settings.Log?.Root });
        hasStarted = true;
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
            (workers[index] ??= new(index, this, limits, nogoodBudget)).Run();
        }
        catch (OperationCanceledException) when (limits.Deadline.HasPassed)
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
