namespace Bilevel.Search;

/// <summary>A cut as a proof needs it.</summary>
/// <param name="Literals">The literals, in no fixed order.</param>
/// <param name="IsLearnt">Whether it follows from earlier cuts by propagation, and not from the LPs of its literals.</param>
internal readonly record struct LoggedCut(Literal[] Literals, bool IsLearnt);

/// <summary>
/// A node of the search tree with the last decision that was made at it; cuts have closed all earlier ones. Propagating the
/// logged cuts closes every leaf, unless the search stopped or was in doubt there.
/// </summary>
internal sealed class Branch
{
    public Literal? Decision { get; private set; }

    /// <summary>The node below where the decision holds.</summary>
    public Branch? Taken { get; private set; }

    /// <summary>The node below where it does not.</summary>
    public Branch? Other { get; private set; }

    public void Split(Literal decision) => (Decision, Taken, Other) = (decision, new(), new());
}

/// <summary>
/// What a search leaves behind for a proof: its cuts in the order they were found, and its tree. Multipliers are not kept.
/// They would take most of the memory, and one LP finds them again for each of the cuts that the proof needs.
/// </summary>
/// <param name="budget">The bytes from which the log counts as full.</param>
internal sealed class SearchLog(long budget)
{
    // With a share of the tree, which has fewer nodes than there are cuts or open nodes.
    private const int BytesPerCut = 112;
    private const int BytesPerLiteral = 12;

    private long bytes;

    public List<LoggedCut> Cuts { get; } = [];

    public Branch Root { get; } = new();

    /// <summary>Whether the search should be stopped.</summary>
    public bool IsFull => bytes >= budget;

    public void Add(Cut cut) => Add(cut, isLearnt: false);

    public void AddLearnt(Cut cut) => Add(cut, isLearnt: true);

    private void Add(Cut cut, bool isLearnt)
    {
        lock (Cuts)
        {
            Cuts.Add(new([.. cut.Literals], isLearnt));
            bytes += BytesPerCut + ((long)BytesPerLiteral * cut.Literals.Length);
        }
    }
}
