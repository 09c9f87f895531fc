using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// Gives each family of a layout the fastest kind of part that suits it: one list for all of the family, a list for each of its
/// parts, or a tree for each. Where a family is not listed as one, its shared columns and their copies are left to the master.
/// </summary>
internal sealed class PartBuilder(KktSystem kkt, Links links, Limits limits, int threads, bool mayList) : IDisposable
{
    // Followers differ in their effort, so a thread has up to so many to take, once the lists have been seen to succeed.
    private const int MostForThread = 16;

    // The families that are not begun, with the next on top, and the followers that are left of the others.
    private readonly Stack<Family> families = new(Enumerable.Reverse(links.Layout.Families));
    private readonly List<(ListDraft Draft, int Follower)> waiting = [];
    private Part[] searched = [];
    private long listings;

    // Families tend to be alike, so lists are given up once they fail more often than not.
    private int successes = mayList ? 0 : -1;

    public List<Part> Parts { get; } = [];

    /// <summary>The master's rows and own columns.</summary>
    public List<int> Rest { get; } = [.. links.Layout.Rest];

    public bool IsDone => families.Count == 0 && waiting.Count == 0;

    /// <summary>Among the parts, or in the making.</summary>
    public bool HasLists => Parts.Exists(part => part is ListedPart) || BytesOfDraft > 0;

    /// <summary>The linear programs that the lists and the parts have taken. It may be read at any time.</summary>
    public long Iterations => listings + searched.Sum(part => part.Iterations);

    public long Bytes => Parts.Sum(part => part.Bytes) + BytesOfDraft;

    private long BytesOfDraft => waiting is [var next, ..] ? next.Draft.Bytes : 0;

    /// <summary>Works on the next few followers, until they are done or the turn is over.</summary>
    public void Step()
    {
        while (waiting.Count < threads * Math.Clamp(successes, 1, MostForThread) && families.TryPop(out Family? family))
        {
            var draft = new ListDraft(family, kkt, links, limits, mayList: successes >= 0);
            waiting.AddRange(Enumerable.Range(0, family.Parts.Count).Select(follower => (draft, follower)));
        }

        (ListDraft Draft, int Follower)[] batch = [.. waiting];
        bool[] isDone = new bool[batch.Length];
        Threads.ForEach(batch.Length, threads, index =>
            isDone[index] = !limits.Meter.IsTurnOver && batch[index].Draft.Advance(batch[index].Follower));
        waiting.Clear();
        waiting.AddRange(batch.Where((_, index) => !isDone[index]));
        ListDraft[] ended = [.. batch.Select(task => task.Draft).Except(waiting.Select(task => task.Draft))];
        var built = new Part?[ended.Length];
        Threads.ForEach(ended.Length, threads, index => built[index] = Build(ended[index]));
        Parts.AddRange(built.OfType<Part>());
        Array.ForEach(ended, Conclude);
        searched = IsDone ? [.. Parts] : searched;
    }

    public void Dispose()
    {
        Parts.ForEach(part => part.Dispose());
        waiting.Select(task => task.Draft).Distinct().ToList().ForEach(draft => draft.Dispose());
    }

    private Part? Build(ListDraft draft) => (Part?)draft.Finish()
        ?? (draft.Family.Parts is [Cluster lone] ? new SearchedPart(new(lone, links, limits with { Bytes = 0 }), limits) : null);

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
