using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The default method: trees that take ever longer turns, sharing the best point, until one of them is done.
/// <para>
/// The first is walked depth first, which ends soonest but shows no more than the root's bound until it does. So another,
/// with short turns, goes by best bound. Where only integers link the leader to the follower, a third fixes the leader
/// first: on some models that is hundreds of times faster than branching on pairs, and on others as much slower.
/// The <see cref="FixAndPropagate"/> runs after the first turn, or during it if the root's LP drags on.
/// </para>
/// </summary>
internal sealed class Portfolio : IMethod
{
    private const int FirstTurn = 250;

    // The turn of the tree that goes by best bound is this share of the others', once that is worth a root's solve.
    private const double BoundShare = 0.05;
    private const int ShortestTurn = 25;

    private readonly List<TreeSearch> trees;
    private readonly Deadline deadline;
    private readonly FixAndPropagate dive;

    public Portfolio(Problem problem, int threads, Technique off)
    {
        var (program, incumbent) = (problem.Program, problem.Incumbent);
        deadline = problem.Limits.Deadline;
        bool triesLeaderFirst =
            program.Follower is { IntegerLinks.Length: > 0 }
                && (off & (Technique.LeaderFirst | Technique.PrimalDualInequality)) == 0;
        List<TreeSettings> presets = triesLeaderFirst
            ? [TreeSettings.DepthFirst, TreeSettings.LeaderFirst, TreeSettings.BestBound]
            : [TreeSettings.DepthFirst, TreeSettings.BestBound];
        Limits share = problem.Limits.Share(presets.Count);
        dive = new(program, incumbent, share);
        trees = presets.ConvertAll(preset =>
            new TreeSearch(program, incumbent, share, preset with { Threads = threads, Off = off, OnSlowRoot = dive.RunOnce }));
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
            long iterations = dive.Iterations;
            trees.ForEach(tree => iterations += tree.Iterations);
            return iterations;
        }
    }

    public Status Run(Action? onStep)
    {
        HashSet<TreeSearch> inDoubt = [];
        try
        {
            for (long turn = FirstTurn; ; turn += turn / 2)
            {
                foreach (TreeSearch tree in trees)
                {
                    long length = tree.Settings.LiftsBound ? (long)(BoundShare * turn) : turn;
                    Status status = length < ShortestTurn ? Status.Limit : tree.Advance(tree.Iterations + length, onStep);

                    // Doubt in one tree settles nothing, since another may yet be clear.
                    bool isLastDoubt = status == Status.Unproven && inDoubt.Add(tree) && inDoubt.Count == trees.Count;
                    if (status == Status.Limit ? deadline.HasPassed : status != Status.Unproven || isLastDoubt)
                    {
                        return status;
                    }

                    dive.RunOnce();
                }
            }
        }
        finally
        {
            trees.ForEach(tree => tree.Release());
        }
    }
}
