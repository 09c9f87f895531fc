using System.Runtime.InteropServices;

namespace Bilevel.Search;

/// <summary>
/// The cuts that are kept, propagated as clauses: once all literals of a cut but one are true, that one must be false.
/// Each cut is only looked at when one of its two watched literals comes true (Moskewicz et al. 2001).
/// </summary>
/// <param name="trail">The literals that hold.</param>
/// <param name="budget">The bytes that cuts may take.</param>
internal sealed class CutPool(Trail trail, long budget)
{
    private const int MostCuts = 2000;
    private const int BytesPerLiteral = 12;

    private readonly List<Watch>?[] watches = new List<Watch>?[trail.CodeCount];
    private readonly List<Cut> permanent = [];
    private List<Cut> cuts = [];
    private long bytes;
    private long clock;

    public void AddPermanent(Cut cut)
    {
        if (cut.Literals.Length >= 2)
        {
            ChooseWatches(cut.Literals);
            cut.IsKept = true;
            permanent.Add(cut);
            StartWatching(cut);
        }
    }

    public void Add(Cut cut)
    {
        if (cut.Literals.Length < 2 || cut.IsKept)
        {
            return;
        }

        if (cuts.Count >= MostCuts || bytes > budget)
        {
            ForgetStaleHalf();
        }

        ChooseWatches(cut.Literals);
        Touch(cut);
        Keep(cut);
    }

    public void Touch(Cut cut) => cut.LastUse = ++clock;

    /// <summary>
    /// Adds to the trail what the cuts imply now that a code has risen. Returns a cut that is violated, if any.
    /// </summary>
    public Cut? Propagate(int code)
    {
        if (watches[code] is not List<Watch> list)
        {
            return null;
        }

        Span<Watch> watching = CollectionsMarshal.AsSpan(list);
        Cut? conflict = null;
        int kept = 0;
        foreach (Watch watch in watching)
        {
            if (conflict is not null || trail.IsFalse(watch.Blocker))
            {
                watching[kept++] = watch;
                continue;
            }

            Literal[] literals = watch.Cut.Literals;
            if (literals[0].Code == code)
            {
                (literals[0], literals[1]) = (literals[1], literals[0]);
            }

            bool isAwake = trail.IsTrue(literals[1]) && !trail.IsFalse(literals[0]);
            if (isAwake && MoveWatch(watch.Cut))
            {
                continue;
            }

            watching[kept++] = new(watch.Cut, literals[0]);
            if (isAwake && trail.IsTrue(literals[0]))
            {
                conflict = watch.Cut;
            }
            else if (isAwake)
            {
                trail.Add(literals[0].Negation, watch.Cut);
            }
        }

        CollectionsMarshal.SetCount(list, kept);
        return conflict;
    }

    // No two literals of a cut share a code, so the new watch never joins the list that is being walked.
    private bool MoveWatch(Cut cut)
    {
        Literal[] literals = cut.Literals;
        for (int k = 2; k < literals.Length; k++)
        {
            if (!trail.IsTrue(literals[k]))
            {
                (literals[1], literals[k]) = (literals[k], literals[1]);
                (watches[literals[1].Code] ??= []).Add(new(cut, literals[0]));
                return true;
            }
        }

        return false;
    }

    // The watches must be the literals that backtracking undoes first.
    private void ChooseWatches(Literal[] literals)
    {
        for (int place = 0; place < 2; place++)
        {
            var (best, latest) = (place, -2);
            for (int k = place; k < literals.Length && latest < int.MaxValue; k++)
            {
                int step = trail.IsTrue(literals[k]) ? trail.StepOf(literals[k]) : int.MaxValue;
                (best, latest) = step > latest ? (k, step) : (best, latest);
            }

            (literals[place], literals[best]) = (literals[best], literals[place]);
        }
    }

    private void Keep(Cut cut)
    {
        cut.IsKept = true;
        cuts.Add(cut);
        bytes += BytesPerLiteral * cut.Literals.Length;
        StartWatching(cut);
    }

    private void StartWatching(Cut cut)
    {
        (watches[cut.Literals[0].Code] ??= []).Add(new(cut, cut.Literals[1]));
        (watches[cut.Literals[1].Code] ??= []).Add(new(cut, cut.Literals[0]));
    }

    // A cut that is the reason for a literal lives on through the trail.
    private void ForgetStaleHalf()
    {
        List<Cut> old = cuts;
        old.Sort((a, b) => Staleness(a).CompareTo(Staleness(b)));
        (cuts, bytes) = (new(old.Count), 0);
        foreach (List<Watch>? list in watches)
        {
            list?.Clear();
        }

        permanent.ForEach(StartWatching);
        old.ForEach(cut => cut.IsKept = false);
        old.GetRange(0, old.Count / 2).ForEach(Keep);

        long Staleness(Cut cut) => (clock - cut.LastUse) * cut.Literals.Length * cut.Literals.Length;
    }

    // If the blocker, another literal of the cut, is false, the cut need not even be fetched.
    private readonly record struct Watch(Cut Cut, Literal Blocker);
}
