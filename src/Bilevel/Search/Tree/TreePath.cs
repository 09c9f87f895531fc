using System.Diagnostics;

namespace Bilevel.Search;

/// <summary>
/// A worker's way down from the root, one fork for each level of the trail. Once a decision is refuted, a learnt nogood steers
/// the node above it; the other branch is only entered as a decision where the first was left to someone else.
/// </summary>
internal sealed class TreePath(Master master, Subproblem subproblem, PseudoCosts pseudoCosts)
{
    private readonly Trail trail = master.Trail;
    private readonly List<Fork> forks = [];
    private Branch? branch;

    // The decisions above this level have no other branch left for this worker.
    private int firstOpen;

    /// <summary>A bound on the current node.</summary>
    public double Bound { get; set; }

    /// <summary>A bound on all that this worker has yet to do.</summary>
    public double OpenBound => HasOpenBranch ? forks[firstOpen].Bound : Bound;

    public bool HasOpenBranch
    {
        get
        {
            while (firstOpen < forks.Count && forks[firstOpen].IsLast)
            {
                firstOpen++;
            }

            return firstOpen < forks.Count;
        }
    }

    /// <summary>The first level that a single decision opens; those above belong to the node from the frontier.</summary>
    public int FirstDecidedLevel { get; private set; }

    /// <summary>Returns to the root, to start on a node.</summary>
    public void Restart(Node node)
    {
        Backtrack(0);
        pseudoCosts.Expect(default, 0);
        (Bound, branch, FirstDecidedLevel) = (node.Bound, node.Branch, 1);
    }

    /// <summary>Puts all literals of a node on one level. False if one of them is known to be false.</summary>
    public bool Assume(Literal[] literals)
    {
        Open(new(default, 0, Bound, branch) { IsLast = true });
        FirstDecidedLevel = 2;
        foreach (Literal literal in literals)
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

    /// <summary>Goes down, given how far the point is from the decision and from its negation.</summary>
    public void Decide(Literal decision, double distance, double otherDistance)
    {
        Open(new(decision, otherDistance, Bound, branch) { PrimalVersion = subproblem.PrimalVersion });
        trail.Add(decision, reason: null);
        pseudoCosts.Expect(decision, distance);
        branch?.Split(decision);
        branch = branch?.Taken;
    }

    /// <summary>Goes up from a level that a nogood has closed. False if nothing is left to do.</summary>
    public bool Refute(int level)
    {
        bool isLast = forks[level - 1].IsLast;
        Backtrack(level - 1);
        return !isLast || Leave();
    }

    /// <summary>Goes on to the nearest open branch, although no nogood closes the current node. False if there is none.</summary>
    public bool Leave()
    {
        int level = forks.FindLastIndex(fork => !fork.IsLast);
        if (level < 0)
        {
            return false;
        }

        Literal other = forks[level].Decision.Negation;
        Backtrack(level);
        Open(new(other, 0, Bound, branch) { IsLast = true });
        trail.Add(other, reason: null);
        branch = branch?.Other;
        return true;
    }

    /// <summary>The current node, for the frontier.</summary>
    public Node Current() => new(LiteralsTo(trail.Level, spare: 0), Bound, branch);

    /// <summary>
    /// Gives up the open branch nearest to the root, which is likely to be the largest. But of several decisions at one
    /// primal point, the other branches shrink a lot once the last is refuted, so a branch below that one goes first.
    /// </summary>
    public Node GiveUpBranch()
    {
        int level = HasOpenBranch ? firstOpen : throw new InvalidOperationException("No branch is open.");
        while (IsOpen(level + 1) && forks[level + 1].PrimalVersion == forks[level].PrimalVersion)
        {
            level++;
        }

        level += level > firstOpen && IsOpen(level + 1) ? 1 : 0;
        Fork fork = forks[level];
        fork.IsLast = true;
        Literal[] literals = LiteralsTo(level, spare: 1);
        literals[^1] = fork.Decision.Negation;
        return new(literals, fork.Bound, fork.Branch?.Other);

        bool IsOpen(int index) => index < forks.Count && !forks[index].IsLast;
    }

    private void Open(Fork fork)
    {
        Debug.Assert(forks.Count == trail.Level, "The path and the trail are out of step.");
        forks.Add(fork);
        trail.OpenLevel();
    }

    private void Backtrack(int level)
    {
        if (level < forks.Count)
        {
            Fork fork = forks[level];
            (Bound, branch, firstOpen) = (fork.Bound, fork.Branch, Math.Min(firstOpen, level));
            pseudoCosts.Expect(fork.Decision.Negation, fork.OtherDistance);
            forks.RemoveRange(level, forks.Count - level);
            master.Backtrack(level);
            subproblem.Retract();
        }
    }

    private Literal[] LiteralsTo(int level, int spare)
    {
        int first = trail.EndOf(0);
        var literals = new Literal[trail.EndOf(level) - first + spare];
        for (int k = 0; k < literals.Length - spare; k++)
        {
            literals[k] = trail[first + k].Literal;
        }

        return literals;
    }

    /// <param name="Decision">The literal that opens the level.</param>
    /// <param name="OtherDistance">How far the point above was from its negation.</param>
    /// <param name="Bound">The bound of the node above.</param>
    /// <param name="Branch">The node above, if the search is logged.</param>
    private sealed record Fork(Literal Decision, double OtherDistance, double Bound, Branch? Branch)
    {
        /// <summary>The same for all decisions that were made at one primal point.</summary>
        public long PrimalVersion { get; init; }

        /// <summary>Whether the other branch is done or someone else's.</summary>
        public bool IsLast { get; set; }
    }
}
