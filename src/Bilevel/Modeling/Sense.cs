namespace Bilevel;

/// <summary>The direction in which a level optimises.</summary>
public enum Sense
{
    /// <summary>Smaller is better.</summary>
    Minimize,

    /// <summary>Larger is better.</summary>
    Maximize,
}
