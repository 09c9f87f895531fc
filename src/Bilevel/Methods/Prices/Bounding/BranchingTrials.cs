namespace Bilevel.Methods;

/// <summary>
/// Decides whether a model's <see cref="ReplyTree"/>s branch on circuits or on whole replies. Circuits give far smaller trees
/// where a follower has thousands of replies that differ little, as when it shifts load. Whole replies do where it has a few
/// paths. So some passes of growing size are made both ways.
/// </summary>
internal sealed class BranchingTrials
{
    /// <summary>The other way takes over if it needs this many times fewer LPs.</summary>
    public const int Margin = 2;

    // In LPs.
    private const long FirstTrial = 200, LastTrial = 20_000;
    private const int Growth = 10;

    private readonly Lock gate = new();
    private long next = FirstTrial;

    public bool UsesCircuits { get; set; } = true;

    /// <summary>Starts the trials over, for a tree that may differ from those so far. No pass may be running.</summary>
    public void Reopen() => next = FirstTrial;

    /// <summary>Whether a pass that took so many LPs should be made again the other way. If so, the caller must.</summary>
    public bool Claims(long solves)
    {
        lock (gate)
        {
            bool isDue = next <= LastTrial && solves >= next;
            next = isDue ? Growth * solves : next;
            return isDue;
        }
    }
}
