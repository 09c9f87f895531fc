namespace Bilevel.Search;

/// <summary>
/// Resolves a violated nogood with the reasons of its latest literals until one literal of its highest level is left: the
/// first unique implication point (Marques-Silva and Sakallah 1999). One level up, the result implies that literal's negation.
/// That level must have started with a single decision. A nogood that needs no change is returned itself.
/// </summary>
internal sealed class ConflictAnalysis(Trail trail, NogoodPool pool)
{
    private readonly List<Literal> learnt = [];
    private readonly bool[] hasCode = new bool[trail.CodeCount];
    private bool[] isMarked = [];

    public Nogood Resolve(Nogood conflict, int level)
    {
        if (isMarked.Length < trail.Count)
        {
            isMarked = new bool[2 * trail.Count];
        }

        int firstOfLevel = trail.EndOf(level - 1);
        int unresolved = Mark(conflict, exceptCode: -1, firstOfLevel);
        bool isAsserting = unresolved == 1;
        learnt.Clear();
        for (int step = trail.EndOf(level) - 1; step >= trail.EndOf(0); step--)
        {
            if (!isMarked[step])
            {
                continue;
            }

            var (literal, reason, _, _, _) = trail[step];
            if (step >= firstOfLevel && unresolved > 1)
            {
                unresolved += Mark(reason!, literal.Code ^ 1, firstOfLevel) - 1;
            }
            else if (!hasCode[literal.Code] && (step >= firstOfLevel || !FollowsFromMarked(literal, reason)))
            {
                hasCode[literal.Code] = true;
                learnt.Add(literal);
            }

            isMarked[step] = false;
        }

        learnt.ForEach(literal => hasCode[literal.Code] = false);
        return isAsserting && learnt.Count == conflict.Literals.Length ? conflict : new([.. learnt]);
    }

    // Marks the steps of a nogood's literals above level 0, and counts the new ones from a step on.
    private int Mark(Nogood nogood, int exceptCode, int countFrom)
    {
        pool.Touch(nogood);
        int count = 0;
        int firstAboveRoot = trail.EndOf(0);
        foreach (Literal literal in nogood.Literals)
        {
            int step = literal.Code == exceptCode ? -1 : trail.StepOf(literal);
            if (step >= firstAboveRoot && !isMarked[step])
            {
                isMarked[step] = true;
                count += step >= countFrom ? 1 : 0;
            }
        }

        return count;
    }

    private bool FollowsFromMarked(Literal implied, Nogood? reason)
    {
        foreach (Literal literal in reason?.Literals ?? [])
        {
            int step = literal.Code == (implied.Code ^ 1) ? -1 : trail.StepOf(literal);
            if (step >= trail.EndOf(0) && !isMarked[step])
            {
                return false;
            }
        }

        return reason is not null;
    }
}
