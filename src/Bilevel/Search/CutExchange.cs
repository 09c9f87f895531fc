namespace Bilevel.Search;

/// <summary>The latest short cuts of all workers, for each other. A worker that falls far behind just misses some.</summary>
internal sealed class CutExchange(int workers)
{
    private const int LongestCut = 12;
    private const int Capacity = 1024;

    private readonly Offer?[] offers = new Offer?[Capacity];
    private readonly long[] seen = new long[workers];
    private long count;

    public void Publish(int worker, Cut cut)
    {
        if (workers > 1 && cut.Literals.Length <= LongestCut)
        {
            offers[(Interlocked.Increment(ref count) - 1) % Capacity] = new(worker, [.. cut.Literals]);
        }
    }

    /// <summary>Gives a worker's master what the others have published since it last asked.</summary>
    public void Deliver(int worker, Master master)
    {
        // A slot may still hold an older cut, which is as true as a new one.
        long end = Volatile.Read(ref count);
        for (long next = Math.Max(seen[worker], end - Capacity); next < end; next++)
        {
            if (offers[next % Capacity] is Offer offer && offer.Worker != worker)
            {
                master.Add(new([.. offer.Literals]), keep: true);
            }

            seen[worker] = end;
        }
    }

    private sealed record Offer(int Worker, Literal[] Literals);
}
