using Bilevel.Lp;
using Bilevel.Proofs;

namespace Bilevel.Search;

/// <summary>
/// Disjunctive-based decomposition as one tree, walked depth first from each node that the frontier hands out.
/// <para>
/// At a node the master propagates its nogoods and the subproblem is solved on the partial choice. Either that gives a nogood,
/// from which the master learns and backs up; or the point is feasible, and its duals give the nogood; or one more literal is
/// decided. A search that lifts its bound leaves a node to the frontier instead if its bound is far above the least open one.
/// </para>
/// </summary>
internal sealed class Worker : IDisposable
{
    // "Far", as a share of the way from the least open bound to the cutoff.
    private const double Reach = 0.1;

    // After this many conflicts all open branches go to the frontier, or the bound of a hard model would never rise.
    private const int LongestDive = 100;

    private readonly int index;
    private readonly TreeSearch search;
    private readonly Master master;
    private readonly Branching branching;
    private readonly Evaluation evaluation;
    private readonly TreePath path;
    private readonly HeuristicSchedule? heuristic;
    private double rootCutoff = double.NaN;
    private bool hasNode;
    private int conflicts;

    public Worker(int index, TreeSearch search, Engines engines, long nogoodBudget)
    {
        (this.index, this.search) = (index, search);
        master = new(search.Choices, nogoodBudget) { KeepsNogoods = search.Uses(Technique.KeptNogoods) };
        Subproblem = new(search.Choices, master.Trail, engines, search.Log);
        var probing = new Probing(search, master, Subproblem);
        branching = new(search, master.Trail, Subproblem, probing);
        evaluation = new(search, master, Subproblem, probing, branching.PseudoCosts);
        path = new(master, Subproblem, branching.PseudoCosts);

        // A heuristic's engines only remember the root, so they get the smaller budget.
        heuristic = search.Scouts && search.Uses(Technique.AlternatingDirections)
            ? new(search, Subproblem, engines with { Budget = engines.Budget / 4 }, index)
            : null;
    }

    public Subproblem Subproblem { get; }

    public long Iterations => evaluation.Iterations;

    /// <summary>The least bound among the nodes that were given up because verification rejected an exact point.</summary>
    public double DoubtBound { get; private set; } = double.PositiveInfinity;

    /// <summary>Works until the search ends or pauses. After a pause, another call goes on from the same place.</summary>
    public void Run()
    {
        while (true)
        {
            for (; hasNode; hasNode = Step())
            {
                search.Frontier.Report(index, path.OpenBound);
                if (!search.Continues(index))
                {
                    return;
                }
            }

            search.Frontier.Report(index, double.PositiveInfinity);
            if (search.HasSplit || search.Frontier.Take(index) is not Node node)
            {
                return;
            }

            hasNode = Enter(node);
        }
    }

    /// <summary>After the deadline has ended <see cref="Run"/>: keeps what the root's unfinished solve has shown.</summary>
    public void Salvage()
    {
        // A proof could not repeat that solve.
        if (hasNode && master.Trail.Level == 0 && search.Log is null)
        {
            search.Frontier.Report(index, Math.Max(path.Bound, Subproblem.BoundSoFar()));
        }
    }

    public void Dispose()
    {
        Subproblem.Dispose();
        heuristic?.Dispose();
    }

    // Each of the steps below returns whether this worker has anything left of its node.
    private bool Enter(Node node)
    {
        if (node.Bound >= search.Incumbent.Cutoff)
        {
            Subproblem.NotePruned(node.Bound);
            return false;
        }

        path.Restart(node);
        conflicts = 0;
        if (node.Literals.Length == 0)
        {
            return true;
        }

        // Every jump starts from the root's tableau, and a better cutoff may settle more choices there for good.
        bool isRootOutdated = rootCutoff != search.Incumbent.Cutoff;
        rootCutoff = search.Incumbent.Cutoff;
        return (isRootOutdated ? evaluation.Run(path) : master.Propagate()) is null && path.Assume(node.Literals);
    }

    private bool Step()
    {
        search.Exchange.Deliver(index, master);
        return evaluation.Run(path) is Nogood conflict ? Learn(conflict)
            : !branching.Choose(out Literal decision) ? CloseAtPoint()
            : heuristic?.Improves() == true || GoOn(decision);
    }

    private bool GoOn(Literal decision) =>
        !search.LiftsBound || !search.Frontier.HasRoom ? Branch(decision)
        : IsFarFromBest() ? Postpone()
        : conflicts >= LongestDive ? Surface()
        : Branch(decision);

    private bool Learn(Nogood conflict)
    {
        int level = master.LevelOf(conflict);
        if (level < path.FirstDecidedLevel)
        {
            return false;
        }

        conflicts++;
        Nogood learnt = master.Learn(conflict, level);
        branching.ConflictScores.Observe(learnt);
        search.Log?.AddLearnt(learnt);
        search.Exchange.Publish(index, learnt);
        return path.Refute(level);
    }

    // The point meets every pair. Whatever keeps it from closing the node is solved again exactly, and may show otherwise.
    private bool CloseAtPoint()
    {
        while (true)
        {
            var candidate = new Candidate(search.Choices.Program, Subproblem.Blocks);
            List<BlockState> doubts = search.Incumbent.Weigh(candidate, Subproblem.Bound, out bool isAccepted);
            if (doubts.Count == 0)
            {
                return isAccepted ? search.Incumbent.IsUnbounded || Learn(Subproblem.ExplainBound(Subproblem.Bound)) : GiveUp();
            }

            if (Subproblem.SolveExactly(doubts) is Nogood infeasible)
            {
                master.Add(infeasible, keep: true);
                return Learn(infeasible);
            }

            if (branching.Choose(out Literal decision))
            {
                return GoOn(decision);
            }
        }
    }

    private bool GiveUp()
    {
        DoubtBound = Math.Min(DoubtBound, path.Bound);
        return path.Leave();
    }

    private bool IsFarFromBest()
    {
        double least = Math.Min(path.OpenBound, search.Frontier.WaitingBound);
        return path.Bound > least + (Reach * (search.Incumbent.Cutoff - least));
    }

    private bool Postpone()
    {
        search.Frontier.Add(path.Current());
        return path.Leave();
    }

    private bool Surface()
    {
        while (path.HasOpenBranch)
        {
            search.Frontier.Add(path.GiveUpBranch());
        }

        return Postpone();
    }

    private bool Branch(Literal decision)
    {
        path.Decide(decision, branching.Distance(decision), branching.Distance(decision.Negation));
        while ((search.IsSplitting || search.Frontier.IsHungry) && path.HasOpenBranch)
        {
            search.Frontier.Add(path.GiveUpBranch());
        }

        return !search.IsSplitting || Postpone();
    }
}
