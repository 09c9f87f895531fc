using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The default method: the <see cref="WholeTrees"/>, and beside them each search that suits the model's structure. They share
/// the best point and take turns until one is done. The one with the best bound gets most of the effort.
/// <para>Looking for structure costs more than all of a small model's search, so the trees get a short turn first.</para>
/// </summary>
internal sealed class Portfolio(Problem problem, int threads, Technique off) : IMethod
{
    // In a meter's units: 20 ms.
    private const long ShortestTurn = 20_000_000;

    // A turn adds this share to a contender's effort.
    private const double Growth = 0.1;

    // Beside the contender with the best bound, each other one gets this share of the effort.
    private const double OthersShare = 0.06;

    private Entrant[] entrants = [];

    public double Bound
    {
        get
        {
            double bound = double.NegativeInfinity;
            Array.ForEach(entrants, entrant => bound = Math.Max(bound, entrant.Contender.Bound));
            return bound;
        }
    }

    public long Iterations
    {
        get
        {
            long iterations = 0;
            Array.ForEach(entrants, entrant => iterations += entrant.Contender.Iterations);
            return iterations;
        }
    }

    public Status Run(Action? onStep)
    {
        try
        {
            Enter(share: 1, limits => new WholeTrees(problem, limits, threads, off));
            Entrant trees = entrants[0];

            // The root's LP cannot be paused, so the trees are charged for it in advance.
            trees.Meter.Charge(RootEffort());
            Status status = trees.Meter.Effort < ShortestTurn ? trees.TakeTurn(ShortestTurn, onStep) : Status.Limit;
            if (status is Status.Limit or Status.Unproven && !problem.Limits.Deadline.HasPassed)
            {
                EnterSpecialists();
                status = TakeTurns(onStep);
            }

            return status;
        }
        catch (OperationCanceledException) when (problem.Limits.Deadline.HasPassed)
        {
            return Status.Limit;
        }
        finally
        {
            Array.ForEach(entrants, entrant => entrant.Contender.Dispose());
        }
    }

    private void EnterSpecialists()
    {
        Enter(share: 4, limits => (off & Technique.LocalSearch) == 0 ? LocalSearch.For(problem, limits) : null);
        Enter(share: 4, limits => (off & Technique.PlanSearch) == 0 ? PlanSearch.For(problem, limits) : null);
    }

    // The factory gives null where the model lacks the structure.
    private void Enter(int share, Func<Limits, IContender?> make)
    {
        var meter = new Meter();
        entrants = make(problem.Limits.Share(share) with { Meter = meter }) is IContender contender
            ? [.. entrants, new(contender, meter)]
            : entrants;
    }

    private long RootEffort()
    {
        long effort = 0;
        Array.ForEach(problem.Program.Blocks, block => effort += block.Program.Rows * Engines.PivotEffort(block.Program));
        return effort;
    }

    private Status TakeTurns(Action? onStep)
    {
        while (Next() is Entrant next)
        {
            long length = entrants.Length == 1 ? long.MaxValue / 2 : ShortestTurn + (long)(Growth * next.Meter.Effort);
            Status status = next.TakeTurn(length, onStep);
            double bound = Bound;
            if (double.IsFinite(problem.Incumbent.Value) && bound >= problem.Incumbent.Cutoff)
            {
                return Status.Optimal;
            }

            if (status == Status.Limit ? problem.Limits.Deadline.HasPassed : status != Status.Unproven)
            {
                return status;
            }
        }

        return Status.Unproven;
    }

    // The one that is furthest behind its share. 
    private Entrant? Next()
    {
        List<Entrant> running = [.. Array.FindAll(entrants, entrant => !entrant.HasDroppedOut)];
        double best = double.NegativeInfinity;
        running.ForEach(entrant => best = Math.Max(best, entrant.Contender.Bound));
        var (next, least) = ((Entrant?)null, double.PositiveInfinity);
        foreach (Entrant entrant in running)
        {
            bool leads = entrant.Contender.Bound >= best || entrant.Contender.IsDueFullShare;
            double due = entrant.Meter.Effort / (leads ? 1 : OthersShare);
            (next, least) = due < least ? (entrant, due) : (next, least);
        }

        return next;
    }

    private sealed record Entrant(IContender Contender, Meter Meter)
    {
        public bool HasDroppedOut { get; private set; }

        public Status TakeTurn(long length, Action? onStep)
        {
            Meter.EndOfTurn = Meter.Effort + length;
            Status status = Contender.TakeTurn(onStep);
            HasDroppedOut = status == Status.Unproven;
            return status;
        }
    }
}
