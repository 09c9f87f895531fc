using System.Runtime.InteropServices;

namespace Bilevel.Search;

/// <summary>
/// The nogoods that are kept, propagated as clauses: once all literals of a nogood but one are true, that one must be false.
/// Each nogood is only looked at when one of its two watched literals comes true (Moskewicz et al. 2001).
/// </summary>
/// <param name="trail">The literals that hold.</param>
/// <param name="budget">The bytes that nogoods may take.</param>
internal sealed class NogoodPool(Trail trail, long budget)
{
    private const int MostNogoods = 2000;
    private const int BytesPerLiteral = 12;

    private readonly List<Watch>?[] watches = new List<Watch>?[trail.CodeCount];
    private readonly List<Nogood> permanent = [];
    private List<Nogood> nogoods = [];
    private long bytes;
    private long clock;

    public void AddPermanent(Nogood nogood)
    {
        if (nogood.Literals.Length >= 2)
        {
            ChooseWatches(nogood.Literals);
            nogood.IsKept = true;
            permanent.Add(nogood);
            StartWatching(nogood);
        }
    }

    public void Add(Nogood nogood)
    {
        if (nogood.Literals.Length < 2 || nogood.IsKept)
        {
            return;
        }

        if (nogoods.Count >= MostNogoods || bytes > budget)
        {
            ForgetStaleHalf();
        }

        ChooseWatches(nogood.Literals);
        Touch(nogood);
        Keep(nogood);
    }

    public void Touch(Nogood nogood) => nogood.LastUse = ++clock;

    /// <summary>
    /// Adds to the trail what the nogoods imply now that a code has risen. Returns a nogood that is violated, if any.
    /// </summary>
    public Nogood? Propagate(int code)
    {
        if (watches[code] is not List<Watch> list)
        {
            return null;
        }

        Span<Watch> watching = CollectionsMarshal.AsSpan(list);
        Nogood? conflict = null;
        int kept = 0;
        foreach (Watch watch in watching)
        {
            if (conflict is not null || trail.IsFalse(watch.Blocker))
            {
                watching[kept++] = watch;
                continue;
            }

            Literal[] literals = watch.Nogood.Literals;
            if (literals[0].Code == code)
            {
                (literals[0], literals[1]) = (literals[1], literals[0]);
            }

            bool isAwake = trail.IsTrue(literals[1]) && !trail.IsFalse(literals[0]);
            if (isAwake && MoveWatch(watch.Nogood))
            {
                continue;
            }

            watching[kept++] = new(watch.Nogood, literals[0]);
            if (isAwake && trail.IsTrue(literals[0]))
            {
                conflict = watch.Nogood;
            }
            else if (isAwake)
            {
                trail.Add(literals[0].Negation, watch.Nogood);
            }
        }

        CollectionsMarshal.SetCount(list, kept);
        return conflict;
    }

    // No two literals of a nogood share a code, so the new watch never joins the list that is being walked.
    private bool MoveWatch(Nogood nogood)
    {
        Literal[] literals = nogood.Literals;
        for (int k = 2; k < literals.Length; k++)
        {
            if (!trail.IsTrue(literals[k]))
            {
                (literals[1], literals[k]) = (literals[k], literals[1]);
                (watches[literals[1].Code] ??= []).Add(new(nogood, literals[0]));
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

    private void Keep(Nogood nogood)
    {
        nogood.IsKept = true;
        nogoods.Add(nogood);
        bytes += BytesPerLiteral * nogood.Literals.Length;
        StartWatching(nogood);
    }

    private void StartWatching(Nogood nogood)
    {
        (watches[nogood.Literals[0].Code] ??= []).Add(new(nogood, nogood.Literals[1]));
        (watches[nogood.Literals[1].Code] ??= []).Add(new(nogood, nogood.Literals[0]));
    }

    // A nogood that is the reason for a literal lives on through the trail.
    private void ForgetStaleHalf()
    {
        List<Nogood> old = nogoods;
        old.Sort((a, b) => Staleness(a).CompareTo(Staleness(b)));
        (nogoods, bytes) = (new(old.Count), 0);
        foreach (List<Watch>? list in watches)
        {
            list?.Clear();
        }

        permanent.ForEach(StartWatching);
        old.ForEach(nogood => nogood.IsKept = false);
        old.GetRange(0, old.Count / 2).ForEach(Keep);

        long Staleness(Nogood nogood) => (clock - nogood.LastUse) * nogood.Literals.Length * nogood.Literals.Length;
    }

    // If the blocker, another literal of the nogood, is false, the nogood need not even be fetched.
    private readonly record struct Watch(Nogood Nogood, Literal Blocker);
}
