using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Trees over all pairs of the program, which take ever longer turns until one of them is done.
/// <para>
/// The first is walked depth first, which ends soonest but shows no more than the root's bound until it does. So another,
/// with short turns, goes by best bound. Where only integers link the leader to the follower, a third fixes the leader
/// first: on some models that is hundreds of times faster than branching on pairs, and on others as much slower.
/// The <see cref="FixAndPropagate"/> runs after the first turn, or during it if the root's LP drags on.
/// </para>
/// </summary>
internal sealed class WholeTrees : IContender
{
    private const int FirstTurn = 250;

    // The turn of the tree that goes by best bound is this share of the others', once that is worth a root's solve.
    private const double BoundShare = 0.05;
    private const int ShortestTurn = 25;

    // Their root waits for a search that is slow to get a first bound, but only for some multiples of its own cost.
    private const double RootShare = 0.5;

    private readonly List<TreeSearch> trees;
    private readonly HashSet<TreeSearch> inDoubt = [];
    private readonly Problem problem;
    private readonly Limits limits;
    private readonly FixAndPropagate? dive;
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
            double bound = double.NegativeInfinity;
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

    /// <summary>Whether their root has left them without a bound, so that a <see cref="RangeSearch"/> is called for.</summary>
    public bool HasLackedBound { get; private set; }

    /// <summary>Whether they then leave the effort to a search that could not lead by its bound, once there is any.</summary>
    public bool GiveWay { get; set; }

    public double LeastShare => Iterations == 0 && double.IsNegativeInfinity(problem.Bound) ? RootShare : 0;

    public bool MayLead => !(GiveWay && HasLackedBound && Bound < problem.Bound);

    public Status TakeTurn(Action? onStep)
    {
        while (true)
        {
            TreeSearch tree = trees[current];
            long length = tree.Settings.LiftsBound ? (long)(BoundShare * turn) : turn;
            endOfTurn ??= tree.Iterations + length;
            Status status = length < ShortestTurn ? Status.Limit : tree.Advance(endOfTurn.Value, onStep, limits.Meter);
            HasLackedBound |= tree.Iterations > 1 && double.IsNegativeInfinity(Bound);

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

    private void Dive() => dive?.RunOnce();
}
