namespace Bilevel;

/// <summary>What a <see cref="Check"/> has established.</summary>
public enum Finding
{
    /// <summary>Nothing: the claim fails.</summary>
    Rejected,

    /// <summary>A point is feasible. Nothing is known of better ones.</summary>
    Point,

    /// <summary>No feasible point is better than a bound. There may be none at all.</summary>
    Bound,

    /// <summary>A point is feasible, and none is better than a bound that differs from its objective.</summary>
    WithinGap,

    /// <summary>A point is exactly optimal.</summary>
    Optimal,

    /// <summary>The model has no feasible point.</summary>
    Infeasible,

    /// <summary>The leader's objective improves without end.</summary>
    Unbounded,
}
