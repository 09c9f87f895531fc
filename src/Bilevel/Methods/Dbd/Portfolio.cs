using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The default method: the <see cref="WholeTrees"/>, and beside them each search that suits the model's structure. They share
/// the best point and take turns until one is done. The one with the best bound gets most of the effort.
/// <para>Looking for structure costs more than all of a small model's search, so the trees get a short turn first.</para>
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

    private Entrant[] entrants = [];
    private bool? hasStandIn;
    private bool areAllEntered;
    private bool isDisposed;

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

    /// <summary>That of all contenders, in a meter's units.</summary>
    public long Effort => entrants.Sum(entrant => entrant.Meter.Effort);

    private WholeTrees Trees => (WholeTrees)entrants[0].Contender;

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
        if (entrants.Length == 0)
        {
            return Open(onStep);
        }

        if (!areAllEntered)
        {
            areAllEntered = true;
            EnterSpecialists();
        }

        problem.Bound = Bound;
        if (Next() is not Entrant next)
        {
            return Status.Unproven;
        }

        Status status = next.TakeTurn(ShortestTurn + (long)(Growth * next.Meter.Effort), onStep);
        Incumbent incumbent = problem.Incumbent;
        return incumbent.IsUnbounded ? Status.Unbounded
            : double.IsFinite(incumbent.Value) && Bound >= incumbent.Cutoff ? Status.Optimal
            : status;
    }

    public void Dispose()
    {
        Array.ForEach(isDisposed ? [] : entrants, entrant => entrant.Contender.Dispose());
        isDisposed = true;
    }

    private Status Open(Action? onStep)
    {
        Enter(share: 1, limits => new WholeTrees(problem, limits, threads, off));
        Entrant trees = entrants[0];

        // The root's LP cannot be paused, so the trees are charged for it in advance.
        foreach (var (program, _, _, _) in problem.Program.Blocks)
        {
            trees.Meter.Charge(program.Rows * Engines.PivotEffort(program));
        }

        bool goesFirst = trees.Meter.Effort < SmallRoot || (trees.Meter.Effort < ShortestTurn && !EnterStandIn());
        return goesFirst ? trees.TakeTurn(ShortestTurn, onStep) : Status.Limit;
    }

    // A stand-in solves a simpler form of the model by all of this method.
    private bool EnterStandIn() => hasStandIn ??=
        ((off & Technique.Names) == 0 && Enter(share: 1, limits => SubstitutedSolve.For(problem, limits, threads, off)))
        || ((off & Technique.Decomposition) == 0 && Enter(share: 2, limits => SeparateSolves.For(problem, limits, threads, off)));

    private void EnterSpecialists()
    {
        bool decomposes = (off & Technique.Decomposition) == 0;
        if (EnterStandIn())
        {
            return;
        }

        if (problem.Program.IntegerFollowers.Length > 0)
        {
            Enter(share: 2, limits =>
                (off & Technique.InterdictionCuts) == 0 ? InterdictionSearch.For(problem, limits, threads) : null);
            Enter(share: 2, limits => MarginSearch.For(problem, limits, threads));
            return;
        }

        bool hasLinearReplies = !problem.Kkt.HasSquares, isPlain = hasLinearReplies && problem.Kkt.Gates.Count == 0;
        bool hasPrices = Enter(share: 2, limits => isPlain ? PriceSearch.For(problem, limits, threads, off) : null);
        if (hasLinearReplies && (off & Technique.LocalSearch) == 0)
        {
            // The search over prices has a better way to walk over the plans.
            Enter(share: 4, limits => hasPrices ? LocalSearch.ForFirstPoints(problem, limits) : LocalSearch.For(problem, limits));
        }

        bool hasPlans = Enter(share: 4, limits =>
            hasLinearReplies && (off & Technique.PlanSearch) == 0 ? PlanSearch.For(problem, limits, threads) : null);
        Trees.GiveWay = hasPlans;
        if (Enter(share: 2, limits => decomposes && !hasPlans ? SwitchSettings.For(problem, limits, threads, off) : null))
        {
            EnterRanges(splits: false, hasSpecialist: true);
            return;
        }

        bool hasParts = !hasPrices && Enter(share: 2, limits =>
            decomposes ? PartSearches.For(problem, limits, threads, isPlain ? off : off | Technique.ListedParts) : null);
        bool triesPolicies = !hasPrices && !hasParts && !hasPlans && (off & Technique.Policies) == 0;
        bool hasPolicies = triesPolicies && Enter(share: 2, limits => PolicyBound.For(problem, limits));
        if (hasPolicies)
        {
            Enter(share: 8, limits => new RepeatedTrials(problem, limits));
        }

        EnterRanges(splits: hasLinearReplies && !hasPlans, hasPrices || hasParts || hasPolicies);
    }

    // Where another search suits the model, this one is only wanted if the trees have no bound.
    private void EnterRanges(bool splits, bool hasSpecialist) => Enter(share: 4, limits => new RangeSearch(
        problem, limits, threads, splits, () => Trees.HasLackedBound || (splits && !hasSpecialist && double.IsFinite(Trees.Bound))
            ? entrants.Where(entrant => entrant.Contender is not RangeSearch).Max(entrant => entrant.Contender.Bound)
            : null));

    // The factory gives null where the model lacks the structure.
    private bool Enter(int share, Func<Limits, IContender?> make)
    {
        var meter = new Meter();
        IContender? contender = make(problem.Limits.Share(share) with { Meter = meter });
        entrants = contender is null ? entrants : [.. entrants, new(contender, meter)];
        return contender is not null;
    }

    // The one that is furthest behind its share.
    private Entrant? Next()
    {
        Entrant[] running = Array.FindAll(entrants, entrant => !entrant.HasDroppedOut && entrant.Contender.IsReady);

        // A search of the whole can do nothing that a stand-in cannot.
        if (Array.Find(running, entrant => entrant.Contender is SeparateSolves or SubstitutedSolve) is Entrant standIn)
        {
            return standIn;
        }

        // A search leads with no bound only if no other could find one.
        IContender[] rivals = Array.FindAll(Array.ConvertAll(running, entrant => entrant.Contender), own => own.MayLead);
        double best = rivals.Length == 1 ? double.NegativeInfinity : double.MinValue;
        Array.ForEach(rivals, rival => best = Math.Max(best, rival.Bound));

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

    private sealed record Entrant(IContender Contender, Meter Meter)
    {
        public bool HasDroppedOut { get; private set; }

        public Status TakeTurn(long length, Action? onStep)
        {
            Meter.EndOfTurn = Meter.Effort + length;
            Status status = Contender.TakeTurn(onStep);
            HasDroppedOut = status == Status.Unproven;
            return HasDroppedOut ? Status.Limit : status;
        }
    }
}
