using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// Gives each family of a layout the fastest kind of part that suits it: one list for all of the family, a list for each of its
/// parts, or a tree for each. Where a family is not listed as one, its shared columns and their copies are left to the master.
/// </summary>
internal sealed class PartBuilder(KktSystem kkt, Links links, Limits limits, int threads, bool mayList)
{
    private readonly Limits own = limits with { Bytes = 0 };

    // The families that are not begun, with the next on top, and the followers that are left of the others.
    private readonly Stack<Family> families = new(Enumerable.Reverse(links.Layout.Families));
    private readonly Queue<(ListDraft Draft, int Follower)> waiting = [];
    private Part[] searched = [];
    private long listings;

    // Families tend to be alike, so lists are given up once they fail more often than not.
    private int successes = mayList ? 0 : -1;

    public List<Part> Parts { get; } = [];

    /// <summary>The master's rows and own columns.</summary>
    public List<int> Rest { get; } = [.. links.Layout.Rest];

    public bool IsDone => families.Count == 0 && waiting.Count == 0;

    public bool HasLists { get; private set; }

    /// <summary>The linear programs that the lists and the parts have taken. It may be read at any time.</summary>
    public long Iterations => listings + searched.Sum(part => part.Iterations);

    /// <summary>Of the parts, and of the one that is being listed.</summary>
    public long Bytes => Parts.Sum(part => part.Bytes) + (waiting.TryPeek(out var next) ? next.Draft.Bytes : 0);

    /// <summary>Deals with the next follower, or with one on each thread.</summary>
    public void Step()
    {
        while (waiting.Count < threads && families.TryPop(out Family? family))
        {
            var draft = new ListDraft(family, successes >= 0 ? kkt : null, links, own);
            Enumerable.Range(0, family.Parts.Count).ToList().ForEach(follower => waiting.Enqueue((draft, follower)));
        }

        var batch = Enumerable.Range(0, Math.Min(threads, waiting.Count)).Select(_ => waiting.Dequeue()).ToArray();
        var built = new Part?[batch.Length];
        Threads.ForEach(batch.Length, threads, index => built[index] = Build(batch[index].Draft, batch[index].Follower));
        Parts.AddRange(built.OfType<Part>());
        HasLists |= Array.Exists(built, part => part is ListedPart);
        batch.Select(task => task.Draft).Distinct().Where(draft => draft.IsComplete).ToList().ForEach(Conclude);
        searched = IsDone ? [.. Parts] : searched;
    }

    private Part? Build(ListDraft draft, int follower) => (Part?)draft.Add(follower)
        ?? (draft.Family.Parts is [Cluster lone] ? new SearchedPart(new(lone, links, own), limits) : null);

    private void Conclude(ListDraft draft)
    {
        listings += draft.Iterations;
        successes += !draft.IsTried ? 0 : draft.HasFailed ? -1 : 1;
        if (draft.HasFailed && draft.Family.Parts.Count > 1)
        {
            Rest.AddRange(draft.Family.Members);
            Enumerable.Reverse(draft.Family.Parts).ToList().ForEach(part => families.Push(new([part], [])));
        }
    }
}
