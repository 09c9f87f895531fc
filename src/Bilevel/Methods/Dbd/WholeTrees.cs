using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Trees over all pairs of the program, which take ever longer turns until one of them is done.
/// <para>
/// The first is walked depth first, which ends soonest but shows no more than the root's bound until it does. So another,
/// with short turns, goes by best bound. Where only integers link the leader to the follower, a third fixes the leader
/// first: on some models that is hundreds of times faster than branching on pairs, and on others as much slower.
/// The <see cref="FixAndPropagate"/> runs after the first turn, or during it if the root's LP drags on. If the trees
/// then have no bound, the <see cref="DualityBound"/> stands in.
/// </para>
/// </summary>
internal sealed class WholeTrees : IContender
{
    private const int FirstTurn = 250;

    // The turn of the tree that goes by best bound is this share of the others', once that is worth a root's solve.
    private const double BoundShare = 0.05;
    private const int ShortestTurn = 25;

    private readonly List<TreeSearch> trees;
    private readonly HashSet<TreeSearch> inDoubt = [];
    private readonly Problem problem;
    private readonly Limits limits;
    private readonly FixAndPropagate? dive;
    private double? dualityBound;
    private bool hasWaited;
    private long turn = FirstTurn;
    private int current;
    private long? endOfTurn;

    public WholeTrees(Problem problem, Limits limits, int threads, Technique off)
    {
        var (program, incumbent) = (problem.Program, problem.Incumbent);
        (this.problem, this.limits) = (problem, limits);
        bool triesLeaderFirst = program.Follower is { IntegerLinks.Length: > 0 }
            && (off & (Technique.LeaderFirst | Technique.PrimalDualInequality)) == 0;
        List<TreeSettings> presets = triesLeaderFirst
            ? [TreeSettings.DepthFirst, TreeSettings.LeaderFirst, TreeSettings.BestBound]
            : [TreeSettings.DepthFirst, TreeSettings.BestBound];
        Limits share = limits.Share(presets.Count);
        dive = program.IntegerFollowers.Length == 0 ? new(program, incumbent, share) : null;
        trees = presets.ConvertAll(preset =>
            new TreeSearch(program, incumbent, share, preset with { Threads = threads, Off = off, OnSlowRoot = Dive }));
    }

    public double Bound
    {
        get
        {
            double bound = dualityBound ?? double.NegativeInfinity;
            trees.ForEach(tree => bound = Math.Max(bound, tree.Bound));
            return bound;
        }
    }

    public long Iterations
    {
        get
        {
            long iterations = dive?.Iterations ?? 0;
            trees.ForEach(tree => iterations += tree.Iterations);
            return iterations;
        }
    }

    /// <summary>Trees that have only the bound of strong duality are far from one of their own.</summary>
    public bool MayLead => dualityBound is not double standIn || double.IsInfinity(standIn) || Bound > standIn;

    public Status TakeTurn(Action? onStep)
    {
        while (true)
        {
            TreeSearch tree = trees[current];
            long length = tree.Settings.LiftsBound ? (long)(BoundShare * turn) : turn;
            endOfTurn ??= tree.Iterations + length;
            Status status = length < ShortestTurn ? Status.Limit : tree.Advance(endOfTurn.Value, onStep, limits.Meter);
            if (status is Status.Limit or Status.Unproven && tree.Iterations > 1 && double.IsNegativeInfinity(Bound)
                && problem.Program.IntegerFollowers.Length == 0 && dualityBound is null)
            {
                SeekDualityBound(mayWait: status == Status.Limit);
            }

            // Doubt in one tree settles nothing, since another may yet be clear.
            bool isLastDoubt = status == Status.Unproven && inDoubt.Add(tree) && inDoubt.Count == trees.Count;
            bool isPaused = limits.Deadline.HasPassed || limits.Meter.IsTurnOver;
            if (status == Status.Limit ? isPaused : status != Status.Unproven || isLastDoubt)
            {
                return status;
            }

            Dive();
            (current, endOfTurn) = ((current + 1) % trees.Count, null);
            turn += current == 0 ? turn / 2 : 0;
        }
    }

    public void Dispose() => trees.ForEach(tree => tree.Release());

    // Its LP cannot be paused. So the trees are charged for it in advance, which may let another search end first.
    private void SeekDualityBound(bool mayWait)
    {
        if (mayWait && !hasWaited)
        {
            hasWaited = true;
            limits.Meter.Charge(DualityBound.EffortFor(problem.Program.Blocks));
            return;
        }

        dualityBound = DualityBound.Of(problem, limits);
    }

    private void Dive() => dive?.RunOnce();
}
