namespace Bilevel;

/// <summary>Why a model has no feasible point.</summary>
public enum Infeasibility
{
    /// <summary>The rows and bounds of all levels have no point in common, whatever the followers want.</summary>
    Constraints,

    /// <summary>A follower has no optimum: wherever it has a feasible reply, it can improve without end.</summary>
    FollowerUnbounded,

    /// <summary>The rows have points in common, but none where the followers are optimal and the leader's integers whole.</summary>
    NoAcceptableReply,
}
