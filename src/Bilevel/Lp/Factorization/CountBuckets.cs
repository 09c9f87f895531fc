namespace Bilevel.Lp;

/// <summary>Rows or columns in doubly linked lists, one for each number of entries. The last to be put in comes first.</summary>
internal sealed class CountBuckets(int items, int largestCount)
{
    // The items, and after them one head for each count. The link back of an item that is in no list is -1.
    private readonly int[] next = Arrays.Filled(items + largestCount + 1, -1);
    private readonly int[] previous = Arrays.Filled(items, -1);

    /// <summary>The first item with so many entries, or -1.</summary>
    public int First(int count) => count <= largestCount ? next[items + count] : -1;

    /// <summary>The next item with as many entries, or -1.</summary>
    public int After(int item) => next[item];

    public void Put(int item, int count)
    {
        Remove(item);
        int head = items + count, first = next[head];
        (next[head], next[item], previous[item]) = (item, first, head);
        if (first >= 0)
        {
            previous[first] = item;
        }
    }

    public void Remove(int item)
    {
        int before = previous[item], after = next[item];
        if (before < 0)
        {
            return;
        }

        (next[before], previous[item]) = (after, -1);
        if (after >= 0)
        {
            previous[after] = before;
        }
    }
}
