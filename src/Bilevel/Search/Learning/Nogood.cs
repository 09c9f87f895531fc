namespace Bilevel.Search;

/// <summary>Literals that cannot all hold at a point better than the best one known.</summary>
internal sealed class Nogood(Literal[] literals)
{
    /// <summary>While the nogood is in a pool, the first two are the watched ones.</summary>
    public Literal[] Literals { get; } = literals;

    /// <summary>Whether the nogood is in a pool.</summary>
    public bool IsKept { get; set; }

    /// <summary>When the nogood last took part in a conflict, on the pool's clock.</summary>
    public long LastUse { get; set; }
}
