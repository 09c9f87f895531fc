using System.Runtime.InteropServices;
using Bilevel.Search;

namespace Bilevel.Proofs;

/// <summary>
/// Unit propagation over the first so many cuts of a list, with two watched literals each. Cuts that the proof needs anyway
/// are asked before the others, which keeps the proof small.
/// </summary>
internal sealed class Propagator
{
    private const int Assumed = -1;

    private readonly List<Literal[]> cuts;
    private readonly bool[] isPreferred;
    private readonly Trail trail;
    private readonly List<int> reasons = [];
    private readonly List<int> shortCuts = [];

    // By code. A cut that has come to be preferred is dropped from the others when it is next met there.
    private readonly List<Watch>[] preferred, others;

    /// <param name="cuts">Cuts with at most one literal of each code. Their literals are reordered.</param>
    /// <param name="choices">What holds with no choice made.</param>
    public Propagator(List<Literal[]> cuts, Choices choices)
    {
        (this.cuts, isPreferred, trail) = (cuts, new bool[cuts.Count], new(choices.InitialValues()));
        (preferred, others) = (NewWatches(), NewWatches());
        for (int index = 0; index < cuts.Count; index++)
        {
            if (MoveOpenTo(cuts[index], 0) && MoveOpenTo(cuts[index], 1))
            {
                AddWatches(others, index);
            }
            else
            {
                shortCuts.Add(index);
                isPreferred[index] = true;
            }
        }

        List<Watch>[] NewWatches() => [.. Enumerable.Range(0, trail.CodeCount).Select(_ => new List<Watch>())];
    }

    /// <summary>What was assumed or implied.</summary>
    public Literal[] Literals => [.. Enumerable.Range(0, trail.Count).Select(step => trail[step].Literal)];

    /// <summary>Says that the proof needs a cut.</summary>
    public void Prefer(int index)
    {
        if (!isPreferred[index])
        {
            isPreferred[index] = true;
            AddWatches(preferred, index);
        }
    }

    /// <summary>Assumes the literals of a cut and returns an earlier cut that is then violated. Indices must not rise.</summary>
    public int? Refute(int index)
    {
        trail.Backtrack(0);
        trail.OpenLevel();
        reasons.Clear();
        Array.ForEach(cuts[index], literal => Add(literal, Assumed));
        foreach (int unit in shortCuts.TakeWhile(unit => unit < index))
        {
            if (!Imply(unit))
            {
                return unit;
            }
        }

        int? conflict = null;
        for (int first = 0, second = 0; conflict is null && second < trail.Count;)
        {
            conflict = first < trail.Count
                ? Visit(preferred, trail[first++].Literal.Code, index)
                : Visit(others, trail[second++].Literal.Code, index);
        }

        return conflict;
    }

    /// <summary>The cuts that made some true literals true, in the order in which they did.</summary>
    public List<int> Explain(Literal[] literals)
    {
        // The first entry is for what always holds.
        bool[] isMarked = new bool[1 + trail.Count];
        Mark(literals, exceptCode: -1);
        List<int> used = [];
        for (int step = trail.Count - 1; step >= 0; step--)
        {
            if (reasons[step] != Assumed && isMarked[1 + step])
            {
                Mark(cuts[reasons[step]], trail[step].Literal.Negation.Code);
                used.Add(reasons[step]);
            }
        }

        used.Reverse();
        return used;

        void Mark(Literal[] held, int exceptCode)
        {
            foreach (Literal literal in held)
            {
                isMarked[literal.Code == exceptCode ? 0 : 1 + trail.StepOf(literal)] = true;
            }
        }
    }

    private void AddWatches(List<Watch>[] watches, int index)
    {
        watches[cuts[index][0].Code].Add(new(index, cuts[index][1]));
        watches[cuts[index][1].Code].Add(new(index, cuts[index][0]));
    }

    private int? Visit(List<Watch>[] watches, int code, int end)
    {
        List<Watch> watchers = watches[code];
        for (int k = watchers.Count - 1; k >= 0; k--)
        {
            ref Watch watch = ref CollectionsMarshal.AsSpan(watchers)[k];
            int index = watch.Cut;
            if (index < end && trail.IsFalse(watch.Blocker))
            {
                continue;
            }

            if (index < end && isPreferred[index] == (watches == preferred))
            {
                Literal[] literals = cuts[index];
                int own = literals[0].Code == code ? 0 : 1;
                (literals[0], literals[1]) = (literals[1 - own], literals[own]);
                if (!trail.IsTrue(literals[1]) || trail.IsFalse(literals[0]))
                {
                    watch = new(index, literals[0]);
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

                watches[literals[1].Code].Add(new(index, literals[0]));
            }

            watch = watchers[^1];
            watchers.RemoveAt(watchers.Count - 1);
        }

        return null;
    }

    // For a cut whose literals after the first are true. False if it is violated.
    private bool Imply(int index)
    {
        if (cuts[index] is [Literal first, ..] && !trail.IsTrue(first))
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

    // While the blocker, a literal of the cut, is false, the cut need not be looked at.
    private readonly record struct Watch(int Cut, Literal Blocker);
}
