using Bilevel.Search;

namespace Bilevel.Proofs;

/// <summary>
/// Unit propagation over the first so many cuts of a list, with two watched literals each. Cuts that the proof needs anyway
/// are asked before the others, which keeps the proof small.
/// </summary>
internal sealed class Propagator
{
    private const int Assumed = -1;

    private readonly List<LoggedNogood> cuts;
    private readonly Predicate<int> isNeeded;
    private readonly Trail trail;
    private readonly List<int> reasons = [];
    private readonly List<int>[] watches;
    private readonly List<int> shortCuts = [];

    /// <param name="cuts">Cuts with at most one literal of each code. Their literals are reordered.</param>
    /// <param name="choices">What holds with no choice made.</param>
    /// <param name="isNeeded">Whether the cut with an index is in the proof already.</param>
    public Propagator(List<LoggedNogood> cuts, Choices choices, Predicate<int> isNeeded)
    {
        (this.cuts, this.isNeeded, trail) = (cuts, isNeeded, new(choices.InitialValues()));
        watches = [.. Enumerable.Range(0, trail.CodeCount).Select(_ => new List<int>())];
        for (int index = 0; index < cuts.Count; index++)
        {
            Literal[] literals = cuts[index].Literals;
            if (MoveOpenTo(literals, 0) && MoveOpenTo(literals, 1))
            {
                watches[literals[0].Code].Add(index);
                watches[literals[1].Code].Add(index);
            }
            else
            {
                shortCuts.Add(index);
            }
        }
    }

    /// <summary>What was assumed or implied.</summary>
    public Literal[] Literals => [.. Enumerable.Range(0, trail.Count).Select(step => trail[step].Literal)];

    /// <summary>Assumes the literals of a cut and returns an earlier cut that is then violated. Indices must not rise.</summary>
    public int? Refute(int index)
    {
        trail.Backtrack(0);
        trail.OpenLevel();
        reasons.Clear();
        Array.ForEach(cuts[index].Literals, literal => Add(literal, Assumed));
        foreach (int unit in shortCuts.TakeWhile(unit => unit < index))
        {
            if (!Imply(unit))
            {
                return unit;
            }
        }

        int? conflict = null;
        for (int needed = 0, others = 0; conflict is null && others < trail.Count;)
        {
            conflict = needed < trail.Count
                ? Visit(trail[needed++].Literal.Code, index, amongNeeded: true)
                : Visit(trail[others++].Literal.Code, index, amongNeeded: false);
        }

        return conflict;
    }

    /// <summary>The cuts that made some true literals true, in the order in which they did.</summary>
    public List<int> Explain(IEnumerable<Literal> literals)
    {
        HashSet<int> marked = [.. literals.Select(trail.StepOf)];
        List<int> used = [];
        for (int step = trail.Count - 1; step >= 0; step--)
        {
            if (reasons[step] != Assumed && marked.Contains(step))
            {
                Literal denied = trail[step].Literal.Negation;
                marked.UnionWith(cuts[reasons[step]].Literals.Where(literal => literal != denied).Select(trail.StepOf));
                used.Add(reasons[step]);
            }
        }

        used.Reverse();
        return used;
    }

    private int? Visit(int code, int end, bool amongNeeded)
    {
        List<int> watchers = watches[code];
        for (int k = watchers.Count - 1; k >= 0; k--)
        {
            int index = watchers[k];
            if (index < end)
            {
                if (isNeeded(index) != amongNeeded)
                {
                    continue;
                }

                Literal[] literals = cuts[index].Literals;
                int watch = literals[0].Code == code ? 0 : 1;
                (literals[0], literals[1]) = (literals[1 - watch], literals[watch]);
                if (!trail.IsTrue(literals[1]) || trail.IsFalse(literals[0]))
                {
                    continue;
                }

                if (!MoveOpenTo(literals, 1))
                {
                    if (!Imply(index))
                    {
                        return index;
                    }

                    continue;
                }

                watches[literals[1].Code].Add(index);
            }

            watchers[k] = watchers[^1];
            watchers.RemoveAt(watchers.Count - 1);
        }

        return null;
    }

    // For a cut whose literals after the first are true. False if it is violated.
    private bool Imply(int index)
    {
        if (cuts[index].Literals is [Literal first, ..] && !trail.IsTrue(first))
        {
            Add(first.Negation, index);
            return true;
        }

        return false;
    }

    // Brings a literal that is not true to a place, from there or further back. False if there is none.
    private bool MoveOpenTo(Literal[] literals, int place)
    {
        for (int k = place; k < literals.Length; k++)
        {
            if (!trail.IsTrue(literals[k]))
            {
                (literals[place], literals[k]) = (literals[k], literals[place]);
                return true;
            }
        }

        return false;
    }

    private void Add(Literal literal, int reason)
    {
        if (!trail.IsTrue(literal))
        {
            trail.Add(literal, reason: null);
            reasons.Add(reason);
        }
    }
}
