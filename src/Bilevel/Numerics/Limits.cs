namespace Bilevel.Numerics;

/// <summary>The time and the memory that a piece of work may take.</summary>
/// <param name="Deadline">When it stops.</param>
/// <param name="Bytes">What it may spend on things that only speed it up, such as nogoods and remembered bases.</param>
internal sealed record Limits(Deadline Deadline, long Bytes = 0)
{
    /// <summary>Where the work's effort is counted.</summary>
    public Meter Meter { get; init; } = new();

    /// <summary>The same time, and one of so many equal shares of the memory.</summary>
    public Limits Share(int shares) => this with { Bytes = Bytes / shares };
}
