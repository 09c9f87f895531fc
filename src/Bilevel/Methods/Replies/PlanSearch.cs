using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// A search over the leader's plans, for models in which the followers see only bounded integers of the leader, or in
/// which whole plans suffice (<see cref="ZeroSum"/>).
/// <para>A node is a box of plans. The followers reply to one plan in it, and their replies hold in a <see cref="Region"/> of the
/// box. A <see cref="PlanWorker"/> closes that region, and leaves the rest of the box to the <see cref="OpenPlans"/>. So a choice
/// that no reply depends on is never branched on, and <see cref="PlanCuts"/> rule out those that gain too little.</para>
/// </summary>
internal sealed class PlanSearch : IContender
{
    /// <summary>A worker starts with cold programs, so a further one only joins after so many plans for each.</summary>
    public const int PlansPerWorker = 50;

    // The open nodes may take this much whatever the memory limit.
    private const long LeastBytes = 1 << 20;

    // With so much of the tree closed, its end is in sight, and it gets more of the effort.
    private const double Promising = 0.005;
    private const double PromisingShare = 4;

    // The share rises on with the part that is closed, by so much in all.
    private const double ClosingShare = 40;

    private readonly Problem problem;
    private readonly Limits limits;
    private readonly CutTuning tuning;
    private readonly OpenPlans open;
    private readonly int mostWorkers;

    // Null with a single part, whose regions the search itself never enters twice.
    private readonly KnownReplies? known;
    private PlanWorker[] workers;
    private bool hasSoughtBound;

    private PlanSearch(Problem problem, Levels levels, Limits limits, int threads, CutSettings settings)
    {
        (this.problem, this.limits, tuning, open) = (problem, limits, new(levels, settings), new(levels.Whole));
        known = levels.Parts.Length > 1 ? new(levels, limits) : null;
        mostWorkers = (int)Math.Min(threads, 1 + (limits.Bytes / Math.Max(PlanWorker.BytesFor(levels), 1)));
        workers = [NewWorker()];

        // To take a part out of the KKT system costs about as much as to load it a hundred times.
        Array.ForEach(levels.Parts, part => limits.Meter.Charge(100 * part.Effort));
    }

    public double Bound { get; private set; } = double.NegativeInfinity;

    public long Iterations => workers.Sum(worker => worker.Iterations);

    /// <summary>Until it is done, its bound is too rough to compete with.</summary>
    public double LeastShare =>
        open.ClosedShare >= Promising ? PromisingShare + (ClosingShare * open.ClosedShare)
        : problem.HasCheapReplies || problem.Kkt.Gates.Count > 0 ? 1 : 0;

    public bool MayLead => false;

    private bool HasFailed =>
        open.Bytes > Math.Max(limits.Bytes, LeastBytes) || Array.Exists(workers, worker => worker.IsInDoubt);

    private bool MayGoOn => !problem.Incumbent.IsUnbounded && !limits.Meter.IsTurnOver && !HasFailed;

    private bool IsDone => open.IsEmpty && !Array.Exists(workers, worker => worker.IsBusy);

    /// <summary>The search, or null if more than finitely many values of what the followers see may matter.</summary>
    public static PlanSearch? For(Problem problem, Limits limits, int threads, CutSettings? settings = null)
    {
        KktSystem kkt = problem.Kkt;
        bool isFinite = !Enumerable.Range(0, kkt.Quantities.Count).Any(index => kkt.Quantities[index] is var row
            && (row.Role == Role.Stationarity || kkt.IsFollowers(index)) && Array.Exists(row.Terms ?? [], IsEndless));
        return kkt.Pairs.Count > 0 && (isFinite || ZeroSum.HasWholeOptimum(problem))
            ? new(problem, problem.Levels, limits, threads, settings ?? new())
            : null;

        bool IsEndless(Entry term) =>
            kkt.IsLeadersVariable(term.Column) && kkt.Quantities[term.Column] is var link
            && link.Lower < link.Upper && !(link.IsInteger && Math.Max(-link.Lower, link.Upper) <= int.MaxValue);
    }

    public Status TakeTurn(Action? onStep)
    {
        while (workers.Length < Math.Min(mostWorkers, 1 + (Iterations / PlansPerWorker)))
        {
            workers = [.. workers, NewWorker()];
        }

        if (!hasSoughtBound && tuning.IsLong(open.ClosedShare) && double.IsNegativeInfinity(problem.Bound))
        {
            (hasSoughtBound, Bound) = (true, workers[0].BoundOfAll());
        }

        while (MayGoOn && !IsDone)
        {
            Threads.ForEach(workers.Length, workers.Length, index => Work(workers[index], onStep));
        }

        Incumbent incumbent = problem.Incumbent;
        if (incumbent.IsUnbounded || HasFailed || !IsDone)
        {
            return incumbent.IsUnbounded ? Status.Unbounded : HasFailed ? Status.Unproven : Status.Limit;
        }

        Bound = Math.Min(Math.Max(Bound, workers.Min(worker => worker.ClosedBound)), incumbent.Value);
        return incumbent.Best is null ? Status.Infeasible : Status.Optimal;
    }

    public void Dispose() => Array.ForEach(workers, worker => worker.Dispose());

    private PlanWorker NewWorker() => new(problem, known, tuning, limits.Share(mostWorkers));

    private void Work(PlanWorker worker, Action? onStep)
    {
        do
        {
            limits.Deadline.ThrowIfPassed();
            onStep?.Invoke();
        }
        while (MayGoOn && worker.Step(open, onStep));
    }
}
