using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The default method. The searches of a <see cref="Lineup"/> share the best point and take turns until one is done. The one
/// with the best bound gets most of the effort.
/// <para>Looking for structure costs more than all of a small model's search, so the trees get a short turn first.</para>
/// <para>
/// One linear program can take minutes, where rounding leaves it to HiGHS or to exact arithmetic. Such a step cannot be paused,
/// so the others take their turns from within it, and it is broken off if one of them ends the solve.
/// </para>
/// </summary>
internal sealed class Portfolio(Problem problem, int threads, Technique off) : IMethod, IDisposable
{
    // In a meter's units: 20 ms.
    private const long ShortestTurn = 20_000_000;

    // A root that costs more than this is not solved for a model that falls into pieces.
    private const long SmallRoot = ShortestTurn / 200;

    // A turn adds this share to a contender's effort.
    private const double Growth = 0.1;

    // Beside the contender with the best bound, each other one gets this share of the effort.
    private const double OthersShare = 0.06;

    // The exact solve that ends a search takes a few pivots, and should not have to give way.
    private const long LeastPatience = 50 * ShortestTurn;
    private const int UsualExactPivots = 8;

    private readonly Lineup lineup = new(problem, threads, off);
    private bool areAllEntered;
    private bool isDisposed;

    // Until the solve has ended, there is more to do.
    private Status ending = Status.Limit;

    /// <summary>The effort beyond its turn after which a contender gives way. A test asks for less.</summary>
    public long Patience { get; init; } =
        LeastPatience + (UsualExactPivots * problem.Program.Blocks.Sum(block => Engines.ExactEffort(block.Program)));

    public double Bound
    {
        get
        {
            double bound = double.NegativeInfinity;
            Array.ForEach(lineup.Entrants, entrant => bound = Math.Max(bound, entrant.Contender.Bound));
            return bound;
        }
    }

    public long Iterations
    {
        get
        {
            long iterations = 0;
            Array.ForEach(lineup.Entrants, entrant => iterations += entrant.Contender.Iterations);
            return iterations;
        }
    }

    /// <summary>That of all contenders, in a meter's units.</summary>
    public long Effort => lineup.Entrants.Sum(entrant => entrant.Meter.Effort);

    public Status Run(Action? onStep)
    {
        try
        {
            Status status = TakeTurn(onStep);
            while (status == Status.Limit && !problem.Limits.Deadline.HasPassed)
            {
                status = TakeTurn(onStep);
            }

            return status;
        }
        catch (OperationCanceledException) when (problem.Limits.Deadline.HasPassed)
        {
            return Status.Limit;
        }
        finally
        {
            Dispose();
        }
    }

    /// <summary>Gives one contender a turn, and returns <see cref="Status.Limit"/> if there is more to do.</summary>
    /// <exception cref="OperationCanceledException">The deadline has passed. The bound still holds.</exception>
    public Status TakeTurn(Action? onStep)
    {
        if (lineup.Entrants.Length == 0)
        {
            Open(onStep);
        }
        else if (Next(waiting: null) is Entrant next)
        {
            GiveTurn(next, onStep);
        }
        else
        {
            ending = Status.Unproven;
        }

        return ending;
    }

    public void Dispose()
    {
        Array.ForEach(isDisposed ? [] : lineup.Entrants, entrant => entrant.Contender.Dispose());
        isDisposed = true;
    }

    private void Open(Action? onStep)
    {
        Entrant trees = lineup.EnterTrees();

        // The root's LP cannot be paused, so the trees are charged for it in advance.
        foreach (var (program, _, _, _) in problem.Program.Blocks)
        {
            trees.Meter.Charge(program.Rows * Engines.PivotEffort(program));
        }

        if (trees.Meter.Effort < SmallRoot || (trees.Meter.Effort < ShortestTurn && !lineup.EnterStandIn()))
        {
            GiveTurn(trees, onStep);
        }
    }

    private void GiveTurn(Entrant entrant, Action? onStep)
    {
        long length = ShortestTurn + (areAllEntered ? (long)(Growth * entrant.Meter.Effort) : 0);
        Status status = entrant.TakeTurn(length, length + Patience, LetOthersGoOn, onStep);
        Incumbent incumbent = problem.Incumbent;
        ending = ending != Status.Limit ? ending
            : incumbent.IsUnbounded ? Status.Unbounded
            : double.IsFinite(incumbent.Value) && Bound >= incumbent.Cutoff ? Status.Optimal
            : status;

        bool LetOthersGoOn()
        {
            while (ending == Status.Limit && Next(waiting: entrant) is Entrant other && other != entrant)
            {
                problem.Limits.Deadline.ThrowIfPassed();
                GiveTurn(other, onStep);
            }

            return ending == Status.Limit;
        }
    }

    // The one that is furthest behind its share. Of those that are in the middle of a turn, only the last can go on.
    private Entrant? Next(Entrant? waiting)
    {
        if (!areAllEntered)
        {
            areAllEntered = true;
            lineup.EnterSpecialists();
        }

        problem.Bound = Bound;
        Entrant[] running = Array.FindAll(lineup.Entrants, own => own == waiting || own is { IsRunning: true, IsInTurn: false });

        // A search of the whole can do nothing that a stand-in cannot.
        if (Array.Find(running, entrant => entrant.Contender is SeparateSolves or SubstitutedSolve) is Entrant standIn)
        {
            return standIn;
        }

        // A search leads with no bound only if no other could find one. One that is held up keeps no other from leading.
        Entrant[] rivals = Array.FindAll(running, entrant => entrant.Contender.MayLead && entrant != waiting);
        double best = rivals.Length == 1 ? double.NegativeInfinity : double.MinValue;
        Array.ForEach(rivals, rival => best = Math.Max(best, rival.Contender.Bound));

        // A first point is worth the idle threads.
        int heldUp = problem.Incumbent.Best is null ? 1 : threads;
        var (next, least) = ((Entrant?)null, double.PositiveInfinity);
        foreach (Entrant entrant in running)
        {
            bool leads = entrant.Contender.MayLead && entrant.Contender.Bound >= best;
            double share = Math.Max(entrant.Contender.LeastShare, leads ? 1 : OthersShare);
            double due = entrant.Meter.Effort / share * (entrant.Contender.IsSequential ? heldUp : 1);
            (next, least) = due < least ? (entrant, due) : (next, least);
        }

        return next;
    }
}
