using System.Diagnostics;

namespace Bilevel.Search;

/// <summary>
/// The master problem: it keeps the current partial choice clear of every nogood, and knows nothing of the LPs.
/// </summary>
internal sealed class Master
{
    private readonly NogoodPool pool;

    // Nogoods that may imply something although none of their watches has just come true.
    private readonly Stack<Nogood> pending = [];
    private readonly ConflictAnalysis analysis;
    private int propagated;

    public Master(Choices choices, long budget)
    {
        Trail = new(choices.InitialValues());
        pool = new(Trail, budget);
        analysis = new(Trail, pool);
        choices.Contradictions().ForEach(AddPermanent);
    }

    public Trail Trail { get; }

    /// <summary>False only to measure what keeping them is worth.</summary>
    public bool KeepsNogoods { get; init; } = true;

    /// <summary>Takes a nogood into account at the next propagation and, if it is to be kept, from then on.</summary>
    public void Add(Nogood nogood, bool keep)
    {
        pending.Push(nogood);
        if (keep && KeepsNogoods)
        {
            pool.Add(nogood);
        }
    }

    /// <summary>Adds, at level 0, a nogood that is never forgotten.</summary>
    public void AddPermanent(Nogood nogood)
    {
        pending.Push(nogood);
        pool.AddPermanent(nogood);
    }

    /// <summary>Implies what can be implied. Returns a nogood whose literals are all true, if there is one.</summary>
    public Nogood? Propagate()
    {
        Nogood? conflict = null;
        while (conflict is null && pending.TryPop(out Nogood? nogood))
        {
            conflict = Examine(nogood);
        }

        while (conflict is null && propagated < Trail.Count)
        {
            conflict = pool.Propagate(Trail[propagated].Literal.Code);
            propagated += conflict is null ? 1 : 0;
        }

        return conflict;
    }

    /// <summary>The highest level among the literals of a violated nogood.</summary>
    public int LevelOf(Nogood conflict)
    {
        Debug.Assert(Array.TrueForAll(conflict.Literals, Trail.IsTrue), "A conflict is not violated.");
        int level = 0;
        foreach (Literal literal in conflict.Literals)
        {
            level = Math.Max(level, Trail.LevelOf(literal));
        }

        return level;
    }

    /// <summary>Derives from a violated nogood one with a single literal of its highest level, and keeps it.</summary>
    public Nogood Learn(Nogood conflict, int level)
    {
        Nogood learnt = analysis.Resolve(conflict, level);
        Debug.Assert(
            learnt.Literals.Count(literal => Trail.LevelOf(literal) == level) == 1, "A learnt nogood implies nothing.");
        Add(learnt, keep: true);
        return learnt;
    }

    /// <summary>
    /// Undoes the levels above this one. What was implied there but did not depend on them will be implied again.
    /// </summary>
    public void Backtrack(int level)
    {
        for (int step = Trail.Count - 1; step >= Trail.EndOf(level); step--)
        {
            if (Trail[step].Reason is Nogood reason)
            {
                pending.Push(reason);
            }
        }

        Trail.Backtrack(level);
        propagated = Math.Min(propagated, Trail.Count);
    }

    private Nogood? Examine(Nogood nogood)
    {
        int open = -1;
        for (int k = 0; k < nogood.Literals.Length; k++)
        {
            if (!Trail.IsTrue(nogood.Literals[k]))
            {
                if (open >= 0 || Trail.IsFalse(nogood.Literals[k]))
                {
                    return null;
                }

                open = k;
            }
        }

        if (open >= 0)
        {
            Trail.Add(nogood.Literals[open].Negation, nogood);
        }

        return open < 0 ? nogood : null;
    }
}
