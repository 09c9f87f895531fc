namespace Bilevel.Methods;

/// <summary>Two pieces of one follower at a spot.</summary>
/// <param name="Cheapest">The allowed one with the least value.</param>
/// <param name="Other">The follower's own choice among the others; -1 if there is none, or if the cheapest applies.</param>
/// <param name="Excess">What the other costs more. It is infinite if there is none, and negative if the cheapest applies.</param>
internal readonly record struct Rivals(int Cheapest, int Other, double Excess)
{
    /// <summary>Whether the cheapest contains the spot.</summary>
    public bool IsSettled => Excess < 0;

    /// <summary>The one that may contain the spot, or -1.</summary>
    public int Likeliest => IsSettled ? Cheapest : Other;
}
