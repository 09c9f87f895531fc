namespace Bilevel.Search;

/// <summary>The latest short nogoods of all workers, for each other. A worker that falls far behind just misses some.</summary>
internal sealed class NogoodExchange(int workers)
{
    private const int LongestNogood = 12;
    private const int Capacity = 1024;

    private readonly Offer?[] offers = new Offer?[Capacity];
    private readonly long[] seen = new long[workers];
    private long count;

    public void Publish(int worker, Nogood nogood)
    {
        if (workers > 1 && nogood.Literals.Length <= LongestNogood)
        {
            offers[(Interlocked.Increment(ref count) - 1) % Capacity] = new(worker, [.. nogood.Literals]);
        }
    }

    /// <summary>Gives a worker's master what the others have published since it last asked.</summary>
    public void Deliver(int worker, Master master)
    {
        // A slot may still hold an older nogood, which is as true as a new one.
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
