namespace Bilevel.Search;

/// <summary>The master problem: it keeps the current partial choice clear of every cut, and knows nothing of the LPs.</summary>
internal sealed class Master
{
    private readonly CutPool pool;

    // Cuts that may imply something although none of their watches has just come true.
    private readonly Stack<Cut> pending = [];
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
    public bool KeepsCuts { get; init; } = true;

    /// <summary>Takes a cut into account at the next propagation and, if it is to be kept, from then on.</summary>
    public void Add(Cut cut, bool keep)
    {
        pending.Push(cut);
        if (keep && KeepsCuts)
        {
            pool.Add(cut);
        }
    }

    /// <summary>Adds, at level 0, a cut that is never forgotten.</summary>
    public void AddPermanent(Cut cut)
    {
        pending.Push(cut);
        pool.AddPermanent(cut);
    }

    /// <summary>Implies what can be implied. Returns a cut whose literals are all true, if there is one.</summary>
    public Cut? Propagate()
    {
        Cut? conflict = null;
        while (conflict is null && pending.TryPop(out Cut? cut))
        {
            conflict = Examine(cut);
        }

        while (conflict is null && propagated < Trail.Count)
        {
            conflict = pool.Propagate(Trail[propagated].Literal.Code);
            propagated += conflict is null ? 1 : 0;
        }

        return conflict;
    }

    /// <summary>The highest level among the literals of a violated cut.</summary>
    public int LevelOf(Cut conflict)
    {
        int level = 0;
        foreach (Literal literal in conflict.Literals)
        {
            level = Math.Max(level, Trail.LevelOf(literal));
        }

        return level;
    }

    /// <summary>Derives from a violated cut one with a single literal of its highest level, and keeps it.</summary>
    public Cut Learn(Cut conflict, int level)
    {
        Cut learnt = analysis.Resolve(conflict, level);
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
            if (Trail[step].Reason is Cut reason)
            {
                pending.Push(reason);
            }
        }

        Trail.Backtrack(level);
        propagated = Math.Min(propagated, Trail.Count);
    }

    private Cut? Examine(Cut cut)
    {
        int open = -1;
        for (int k = 0; k < cut.Literals.Length; k++)
        {
            if (!Trail.IsTrue(cut.Literals[k]))
            {
                if (open >= 0 || Trail.IsFalse(cut.Literals[k]))
                {
                    return null;
                }

                open = k;
            }
        }

        if (open >= 0)
        {
            Trail.Add(cut.Literals[open].Negation, cut);
        }

        return open < 0 ? cut : null;
    }
}
