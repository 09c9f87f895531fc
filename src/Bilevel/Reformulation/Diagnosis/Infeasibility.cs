namespace Bilevel;

/// <summary>Why a model has no feasible point.</summary>
public enum Infeasibility
{
    /// <summary>The rows and bounds of all levels have no point in common, whatever the followers want.</summary>
    Constraints,

    /// <summary>Wherever the rows hold, some follower has no optimum: it can improve without end.</summary>
    FollowerUnbounded,

    /// <summary>
    /// The rows have points in common, but none where the followers are optimal and the leader's integers whole.
    /// </summary>
    NoAcceptableReply,
}
