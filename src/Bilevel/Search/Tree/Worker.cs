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
    private readonly TreeSettings settings;
    private readonly Master master;
    private readonly Branching branching;
    private readonly Evaluation evaluation;
    private readonly TreePath path;
    private readonly HeuristicSchedule? heuristic;
    private readonly ReplyRule? replies;
    private double rootCutoff = double.NaN;
    private Outcome outcome = Outcome.NodeDone;
    private int conflicts;

    public Worker(int index, TreeSearch search, Limits limits, long nogoodBudget)
    {
        (this.index, this.search, settings) = (index, search, search.Settings);
        master = new(search.Choices, nogoodBudget) { KeepsNogoods = settings.Uses(Technique.KeptNogoods) };
        Subproblem = new(search.Choices, master.Trail, limits, settings.Log);
        var probing = new Probing(search, master, Subproblem);
        branching = new(search, master.Trail, Subproblem, probing);
        evaluation = new(search, master, Subproblem, probing, branching.PseudoCosts);
        path = new(master, Subproblem, branching.PseudoCosts);
        replies = search.Choices.Program.IntegerFollowers.Length > 0
            ? new(search, master, Subproblem, probing, limits.Share(4))
            : null;

        // A heuristic's engines only remember the root, so they get the smaller budget. It knows nothing of integer followers.
        heuristic = replies is null && settings.UsesHeuristic && settings.Uses(Technique.AlternatingDirections)
            ? new(search, Subproblem, limits.Share(4), settings.Seed + index)
            : null;
    }

    private enum Outcome
    {
        /// <summary>Something is left of the node that the frontier handed out, and the path stands at it.</summary>
        GoesOn,

        /// <summary>All of that node is closed or back on the frontier.</summary>
        NodeDone,
    }

    public Subproblem Subproblem { get; }

    public long Iterations => evaluation.Iterations;

    /// <summary>
    /// The least bound among the nodes that were given up at a point that is not feasible, with no branch against it.
    /// </summary>
    public double DoubtBound { get; private set; } = double.PositiveInfinity;

    /// <summary>Works until the search ends or pauses. After a pause, another call goes on from the same place.</summary>
    public void Run()
    {
        while (true)
        {
            while (outcome == Outcome.GoesOn)
            {
                search.Frontier.Report(index, path.OpenBound);
                if (!search.Continues(index))
                {
                    return;
                }

                outcome = Step();
            }

            search.Frontier.Report(index, double.PositiveInfinity);
            if (search.HasSplit || search.Frontier.Take(index) is not Node node)
            {
                return;
            }

            outcome = Enter(node);
        }
    }

    /// <summary>After the deadline has ended <see cref="Run"/>: keeps what the root's unfinished solve has shown.</summary>
    public void Salvage()
    {
        // A proof could not repeat that solve.
        if (outcome == Outcome.GoesOn && master.Trail.Level == 0 && settings.Log is null)
        {
            search.Frontier.Report(index, Math.Max(path.Bound, Subproblem.BoundSoFar()));
        }
    }

    public void Dispose()
    {
        Subproblem.Dispose();
        heuristic?.Dispose();
        replies?.Dispose();
    }

    private static Outcome OutcomeOf(bool hasMoreToDo) => hasMoreToDo ? Outcome.GoesOn : Outcome.NodeDone;

    private Outcome Enter(Node node)
    {
        if (node.Bound >= search.Incumbent.Cutoff)
        {
            Subproblem.NotePruned(node.Bound);
            return Outcome.NodeDone;
        }

        path.Restart(node);
        conflicts = 0;
        if (node.Literals.Length == 0)
        {
            return Outcome.GoesOn;
        }

        // Every jump starts from the root's tableau, and a better cutoff may settle more choices there for good.
        bool isRootOutdated = rootCutoff != search.Incumbent.Cutoff;
        rootCutoff = search.Incumbent.Cutoff;
        Nogood? atRoot = isRootOutdated ? evaluation.Run(path) : master.Propagate();
        return atRoot is null ? OutcomeOf(path.Assume(node.Literals)) : Outcome.NodeDone;
    }

    private Outcome Step()
    {
        search.Exchange.Deliver(index, master);
        if (evaluation.Run(path) is Nogood conflict)
        {
            return Learn(conflict);
        }

        settings.OnSolved?.Invoke(Subproblem.ValueOf);
        return GoOn() ?? CloseAtPoint();
    }

    // Null if nothing speaks against the point.
    private Outcome? GoOn()
    {
        bool hasDecision = branching.Choose(out Literal decision);
        switch (replies?.Examine(isCandidate: !hasDecision, ref decision))
        {
            case Objection.Learnt:
                return Outcome.GoesOn;
            case Objection.Stuck:
                // The node may ask for more of a continuous link than its bounds allow, by less than the LP can tell.
                return RefuteExactly(new Candidate(search.Choices.Program, Subproblem.Blocks).Inexact(_ => true))
                    ?? SettleOrGiveUp();
            case Objection.None or null when !hasDecision:
                return null;
        }

        // A better cutoff may close the node, so it is evaluated again.
        return heuristic?.Improves() == true ? Outcome.GoesOn : BranchOrPostpone(decision);
    }

    private Outcome SettleOrGiveUp()
    {
        Literal decision = default;
        return (path.Bound < search.Incumbent.Cutoff ? replies?.Settle(ref decision) : null) switch
        {
            Objection.Learnt => Outcome.GoesOn,
            Objection.Branch => BranchOrPostpone(decision),
            _ => GiveUp(),
        };
    }

    private Outcome GiveUp()
    {
        DoubtBound = Math.Min(DoubtBound, path.Bound);
        return OutcomeOf(path.Leave());
    }

    private Outcome Learn(Nogood conflict)
    {
        int level = master.LevelOf(conflict);
        if (level < path.FirstDecidedLevel)
        {
            return Outcome.NodeDone;
        }

        conflicts++;
        Nogood learnt = master.Learn(conflict, level);
        branching.ConflictScores.Observe(learnt);
        settings.Log?.AddLearnt(learnt);
        search.Exchange.Publish(index, learnt);
        return OutcomeOf(path.Refute(level));
    }

    // The point meets every pair. Whatever keeps it from closing the node is solved again exactly, and may show otherwise.
    private Outcome CloseAtPoint()
    {
        while (true)
        {
            var candidate = new Candidate(search.Choices.Program, Subproblem.Blocks);
            List<BlockState> doubts = search.Incumbent.Weigh(candidate, Subproblem.Bound, out bool isAccepted);
            if (doubts.Count == 0 && !isAccepted)
            {
                return SettleOrGiveUp();
            }

            if (doubts.Count == 0)
            {
                return search.Incumbent.IsUnbounded ? Outcome.GoesOn : Learn(Subproblem.ExplainBound(Subproblem.Bound));
            }

            if ((RefuteExactly(doubts) ?? GoOn()) is Outcome next)
            {
                return next;
            }
        }
    }

    // Null if the blocks are feasible.
    private Outcome? RefuteExactly(List<BlockState> blocks)
    {
        if (Subproblem.SolveExactly(blocks) is not Nogood infeasible)
        {
            return null;
        }

        master.Add(infeasible, keep: true);
        return Learn(infeasible);
    }

    private Outcome BranchOrPostpone(Literal decision)
    {
        bool mayWait = settings.LiftsBound && settings.IsEarly?.Invoke() != true && search.Frontier.HasRoom;
        if (mayWait && IsFarFromBest())
        {
            return Postpone();
        }

        if (mayWait && conflicts >= LongestDive)
        {
            while (path.HasOpenBranch)
            {
                search.Frontier.Add(path.GiveUpBranch());
            }

            return Postpone();
        }

        path.Decide(decision, branching.Distance(decision), branching.Distance(decision.Negation));
        while ((settings.IsSplitting || search.Frontier.IsHungry) && path.HasOpenBranch)
        {
            search.Frontier.Add(path.GiveUpBranch());
        }

        while (settings.Helpers is { AreWaiting: true } helpers && path.HasOpenBranch)
        {
            helpers.Take(path.GiveUpBranch());
        }

        return settings.IsSplitting ? Postpone() : Outcome.GoesOn;
    }

    private bool IsFarFromBest()
    {
        double least = Math.Min(path.OpenBound, search.Frontier.WaitingBound);
        return path.Bound > least + (Reach * (search.Incumbent.Cutoff - least));
    }

    private Outcome Postpone()
    {
        search.Frontier.Add(path.Current());
        return OutcomeOf(path.Leave());
    }
}
