namespace Bilevel.Search;

/// <summary>Literals that cannot all hold at a point better than the best one known.</summary>
internal sealed class Cut(Literal[] literals)
{
    /// <summary>While the cut is in a pool, the first two are the watched ones.</summary>
    public Literal[] Literals { get; } = literals;

    /// <summary>Whether the cut is in a pool.</summary>
    public bool IsKept { get; set; }

    /// <summary>When the cut last took part in a conflict, on the pool's clock.</summary>
    public long LastUse { get; set; }
}
