using Bilevel.Simplex;

namespace Bilevel.Search;

/// <summary>
/// Disjunctive-based decomposition as one tree, walked depth first from each node that the frontier hands out.
/// <para>
/// At a node the master propagates its cuts and the subproblem is solved on the partial choice. Either that gives a new
/// cut, from which the master learns and backs up; or the point is feasible, and the next solve gives the cut; or one more
/// literal is decided. A node whose bound is far above the least open one is left to the frontier instead.
/// </para>
/// </summary>
internal sealed class Worker : IDisposable
{
    // How often a node in numerical doubt is split further in the hope of clearer children.
    private const int MostDoubts = 1000;

    private readonly int index;
    private readonly TreeSearch search;
    private readonly Master master;
    private readonly Trail trail;
    private readonly Subproblem subproblem;
    private readonly Probing probing;
    private readonly Branching branching;

    // One for each level above 0.
    private readonly List<Fork> forks = [];
    private double bound;
    private (Literal Literal, double Distance) trial;
    private Branch? branch;
    private double rootCutoff = double.NaN;
    private int doubts;

    public Worker(int index, TreeSearch search, Engines engines, long cutBudget)
    {
        (this.index, this.search) = (index, search);
        master = new(search.Choices, cutBudget);
        trail = master.Trail;
        subproblem = new(search.Choices, trail, search.Incumbent, engines, search.Log);
        probing = new(search.Choices, master, subproblem, search.Incumbent);
        branching = new(search.Choices, trail, master, subproblem, probing);
    }

    public Subproblem Subproblem => subproblem;

    /// <summary>The subproblems solved.</summary>
    public long Iterations { get; private set; }

    public long Jumps { get; private set; }

    /// <summary>The least bound among the nodes that were given up in doubt.</summary>
    public double DoubtBound { get; private set; } = double.PositiveInfinity;

    public void Run()
    {
        while (!search.HasSplit(index) && search.Frontier.Take(index) is Node node)
        {
            if (node.Bound >= search.Incumbent.Cutoff)
            {
                subproblem.NoteCut(node.Bound);
                continue;
            }

            Jumps++;
            bool hasWork = Enter(node);
            while (hasWork)
            {
                search.Frontier.Report(index, OpenBound());
                if (!search.Continues(index))
                {
                    return;
                }

                hasWork = Step();
            }
        }
    }

    public void Dispose() => subproblem.Dispose();

    // Each of the steps below returns whether this worker has anything left of its node.
    private bool Enter(Node node)
    {
        Backtrack(0);
        (bound, branch) = (node.Bound, node.Branch);
        trial = default;
        if (node.Literals.Length == 0)
        {
            return true;
        }

        // Every jump starts from the root's tableau, and a better cutoff may settle more choices there for good.
        bool isRootOutdated = rootCutoff != search.Incumbent.Cutoff;
        rootCutoff = search.Incumbent.Cutoff;
        if ((isRootOutdated ? Evaluate() : master.Propagate()) is not null)
        {
            return false;
        }

        forks.Add(new(default, bound, branch, IsLast: true, IsSingle: false));
        trail.OpenLevel();
        foreach (Literal literal in node.Literals)
        {
            if (trail.IsFalse(literal))
            {
                return false;
            }

            if (!trail.IsTrue(literal))
            {
                trail.Add(literal, reason: null);
            }
        }

        return true;
    }

    private bool Step()
    {
        if (Evaluate() is Cut conflict)
        {
            return Learn(conflict);
        }

        if (subproblem.IsInDoubt)
        {
            return Doubt();
        }

        if (branching.Choose() is not Literal decision)
        {
            return CloseAtPoint();
        }

        if (IsFarFromBest())
        {
            HandOver(trail.Level, null, bound, branch);
            return Leave();
        }

        double other = decision.Choice < search.Choices.PairCount && subproblem.Blocks[search.Choices.Program.Pairs[decision.Choice].Dual.Block].IsPriced ? 0 : branching.Distance(decision.Negation);
        trial = (decision, branching.Distance(decision));
        Decide(decision, isLast: false);
        forks[^1] = forks[^1] with { OtherDistance = other };
        if (search.Frontier.IsHungry)
        {
            ShareShallowestBranch();
        }

        // A doubt may have left a branch open above this one.
        while (search.IsSplitting && forks.Exists(fork => !fork.IsLast))
        {
            ShareShallowestBranch();
        }

        if (search.IsSplitting)
        {
            HandOver(trail.Level, null, bound, branch);
        }

        return !search.IsSplitting;
    }

    // Propagates, solves and probes until the node is closed or nothing more follows.
    private Cut? Evaluate()
    {
        bool isProbed = false;
        while (true)
        {
            if (master.Propagate() is Cut violated)
            {
                return violated;
            }

            if (!isProbed || subproblem.NeedsPrimalSolve())
            {
                Iterations++;
                Cut? cut = subproblem.SolvePrimal(search.Incumbent.Cutoff);
                if (trial.Distance > 0) { branching.Costs.Record(trial.Literal, trial.Distance, (cut is null ? subproblem.Bound : search.Incumbent.Cutoff) - bound); trial = default; }
                if (cut is not null)
                {
                    return Keep(cut);
                }

                if (subproblem.IsInDoubt)
                {
                    return null;
                }

                bound = Math.Max(bound, subproblem.Bound);
                isProbed = true;
                if (Knob.Probe < 2 && probing.Run(inPricedBlocks: false))
                {
                    continue;
                }
            }

            if (subproblem.SolvePriced() is Cut ray)
            {
                return Keep(ray);
            }

            if (subproblem.IsInDoubt || !((Knob.Probe >= 2 && probing.Run(false)) || (Knob.Probe != 3 && probing.Run(inPricedBlocks: true))))
            {
                return null;
            }
        }
    }

    private Cut Keep(Cut cut)
    {
        master.Add(cut, keep: Knob.Keep > 0);
        return cut;
    }

    private bool Learn(Cut conflict)
    {
        int level = master.LevelOf(conflict);
        if (level == 0 || !forks[level - 1].IsSingle)
        {
            return false;
        }

        Cut learnt = master.Learn(conflict, level);
        search.Log?.AddLearnt(learnt);
        bool isLast = forks[level - 1].IsLast;
        Backtrack(level - 1);
        return !isLast || Leave();
    }

    private bool CloseAtPoint()
    {
        if (!search.Incumbent.Offer(subproblem.Blocks))
        {
            return Doubt();
        }

        return search.Incumbent.IsUnbounded || Learn(Keep(subproblem.ExplainBound(subproblem.Bound)));
    }

    private bool Doubt()
    {
        subproblem.Refactorise();
        if (++doubts <= MostDoubts && branching.AnyOpenPair() is Literal decision)
        {
            Decide(decision, isLast: false);
            return true;
        }

        DoubtBound = Math.Min(DoubtBound, bound);
        return Leave();
    }

    // Goes on to the nearest untried branch, although no cut closes the current node.
    private bool Leave()
    {
        int level = forks.FindLastIndex(fork => !fork.IsLast);
        if (level < 0)
        {
            return false;
        }

        Literal other = forks[level].Decision.Negation;
        Backtrack(level);
        Decide(other, isLast: true);
        return true;
    }

    private void Decide(Literal decision, bool isLast)
    {
        forks.Add(new(decision, bound, branch, isLast, IsSingle: true));
        if (!isLast)
        {
            branch?.Split(decision);
        }

        branch = isLast ? branch?.Other : branch?.Taken;
        trail.OpenLevel();
        trail.Add(decision, reason: null);
    }

    private void Backtrack(int level)
    {
        if (level < forks.Count)
        {
            (bound, branch) = (forks[level].Bound, forks[level].Branch);
            trial = (forks[level].Decision.Negation, forks[level].OtherDistance);
            forks.RemoveRange(level, forks.Count - level);
            master.Backtrack(level);
            subproblem.Retract();
        }
    }

    private double OpenBound() => forks.FindIndex(fork => !fork.IsLast) is >= 0 and int level ? forks[level].Bound : bound;

    private bool IsFarFromBest()
    {
        double least = Math.Min(OpenBound(), search.Frontier.WaitingBound);
        return search.Frontier.HasRoom && bound > least + (Knob.Park * (search.Incumbent.Cutoff - least));
    }

    private void ShareShallowestBranch()
    {
        int level = forks.FindIndex(fork => !fork.IsLast);
        HandOver(level, forks[level].Decision.Negation, forks[level].Bound, forks[level].Branch?.Other);
        forks[level] = forks[level] with { IsLast = true };
    }

    private void HandOver(int level, Literal? extra, double nodeBound, Branch? place)
    {
        List<Literal> literals = [];
        for (int step = trail.EndOf(0); step < trail.EndOf(level); step++)
        {
            literals.Add(trail[step].Literal);
        }

        search.Frontier.Add(new(extra is Literal last ? [.. literals, last] : [.. literals], nodeBound, place));
    }

    /// <param name="Decision">The literal that opens the level.</param>
    /// <param name="Bound">The bound of the node above.</param>
    /// <param name="Branch">The node above, if the search is logged.</param>
    /// <param name="IsLast">Whether the other branch is done or someone else's.</param>
    /// <param name="IsSingle">False for the level that holds all literals of a node from the frontier.</param>
    private readonly record struct Fork(Literal Decision, double Bound, Branch? Branch, bool IsLast, bool IsSingle, double OtherDistance = 0);
}
