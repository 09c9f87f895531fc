namespace Bilevel;

/// <summary>What a solve established. The first three are proved.</summary>
public enum Status
{
    /// <summary>The point is feasible and nothing is better by more than the gap asked for.</summary>
    Optimal,

    /// <summary>There is no feasible point; <see cref="Result.Infeasibility"/> says why.</summary>
    Infeasible,

    /// <summary>The point is feasible and the leader's objective improves from it without end.</summary>
    Unbounded,

    /// <summary>The solve was stopped early. The point, if any, is feasible and the bound, if any, is true.</summary>
    Limit,

    /// <summary>Nothing is claimed beyond the point and the bound given: numerical doubt remained, or big-M was used.</summary>
    Unproven,
}
