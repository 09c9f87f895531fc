namespace Bilevel.Proofs;

/// <summary>Counts the bytes of a proof's multipliers, which are most of its size. Any thread may use it.</summary>
internal sealed class ProofMemory(long budget)
{
    private const int BytesPerSum = 256;
    private const int BytesPerMultiplier = 56;

    private long bytes;

    /// <exception cref="InsufficientMemoryException">The budget is spent.</exception>
    public Summing Keep(Summing sum)
    {
        long size = BytesPerSum + sum.Multipliers.Sum(term => BytesPerMultiplier + (long)term.Value.GetByteCount());
        return Interlocked.Add(ref bytes, size) <= budget ? sum : throw new InsufficientMemoryException();
    }
}
