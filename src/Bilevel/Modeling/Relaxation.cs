namespace Bilevel;

/// <summary>Whose integrality is dropped.</summary>
public enum Relaxation
{
    /// <summary>Nobody's. A model with an integer follower is refused.</summary>
    None,

    /// <summary>The followers' variables are continuous.</summary>
    Follower,

    /// <summary>All variables are continuous.</summary>
    All,
}
