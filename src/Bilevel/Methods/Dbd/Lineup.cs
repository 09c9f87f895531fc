using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The searches of a <see cref="Portfolio"/>: the <see cref="WholeTrees"/>, and each other that suits the model's structure.
/// </summary>
internal sealed class Lineup(Problem problem, int threads, Technique off)
{
    private bool? hasStandIn;

    /// <summary>The trees first. The array never changes, so any thread may read it.</summary>
    public Entrant[] Entrants { get; private set; } = [];

    private WholeTrees Trees => (WholeTrees)Entrants[0].Contender;

    public Entrant EnterTrees()
    {
        Enter(share: 1, limits => new WholeTrees(problem, limits, threads, off));
        return Entrants[0];
    }

    /// <summary>Whether there is a stand-in, which solves a simpler form of the model by all of the default method.</summary>
    public bool EnterStandIn() => hasStandIn ??=
        (Uses(Technique.Names) && Enter(share: 1, limits => SubstitutedSolve.For(problem, limits, threads, off)))
        || (Uses(Technique.Decomposition) && Enter(share: 2, limits => SeparateSolves.For(problem, limits, threads, off)));

    public void EnterSpecialists()
    {
        if (EnterStandIn())
        {
            return;
        }

        if (problem.Program.IntegerFollowers.Length > 0)
        {
            Enter(share: 2, limits => Uses(Technique.InterdictionCuts) ? InterdictionSearch.For(problem, limits, threads) : null);
            Enter(share: 2, limits => MarginSearch.For(problem, limits, threads));
            return;
        }

        bool isPlain = problem.Kkt is { HasSquares: false, Gates.Count: 0 };
        bool hasPrices = isPlain && Enter(share: 2, limits => PriceSearch.For(problem, limits, threads, off));
        if (Uses(Technique.LocalSearch))
        {
            // The search over prices has a better way to walk over the plans.
            Enter(share: 4, limits => hasPrices ? LocalSearch.ForFirstPoints(problem, limits) : LocalSearch.For(problem, limits));
        }

        bool hasPlans = Trees.GiveWay =
            Uses(Technique.PlanSearch) && Enter(share: 4, limits => PlanSearch.For(problem, limits, threads));
        bool hasSettings = !hasPlans && Uses(Technique.Decomposition)
            && Enter(share: 2, limits => SwitchSettings.For(problem, limits, threads, off));
        bool hasSpecialist = hasSettings || hasPrices || EnterParts(mayList: isPlain) || (!hasPlans && EnterPolicies());
        EnterRanges(splits: !hasPlans && !hasSettings, hasSpecialist);
    }

    private bool Uses(Technique technique) => (off & technique) == 0;

    private bool EnterParts(bool mayList) => Uses(Technique.Decomposition)
        && Enter(share: 2, limits => PartSearches.For(problem, limits, threads, mayList ? off : off | Technique.ListedParts));

    private bool EnterPolicies() => Uses(Technique.Policies)
        && Enter(share: 2, limits => PolicyBound.For(problem, limits))
        && Enter(share: 8, limits => new RepeatedTrials(problem, limits));

    // Where another search suits the model, this one is only wanted if the trees have no bound.
    private void EnterRanges(bool splits, bool hasSpecialist)
    {
        Entrant[] others = Entrants;
        Enter(share: 4, limits => new RangeSearch(problem, limits, threads, splits, BoundToBeat));

        double? BoundToBeat() => Trees.HasLackedBound || (splits && !hasSpecialist && double.IsFinite(Trees.Bound))
            ? others.Max(other => other.Contender.Bound)
            : null;
    }

    // It gets one of so many shares of the memory. The factory gives null where the model lacks the structure.
    private bool Enter(int share, Func<Limits, IContender?> make)
    {
        var meter = new Meter();
        IContender? contender = make(problem.Limits.Share(share) with { Meter = meter });
        Entrants = contender is null ? Entrants : [.. Entrants, new(contender, meter)];
        return contender is not null;
    }
}
