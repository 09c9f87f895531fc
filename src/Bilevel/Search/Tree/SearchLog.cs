namespace Bilevel.Search;

/// <summary>A nogood as a proof needs it.</summary>
/// <param name="Literals">The literals, in no fixed order.</param>
/// <param name="IsLearnt">Whether it follows from earlier nogoods by propagation, and not from the LPs of its literals.</param>
internal readonly record struct LoggedNogood(Literal[] Literals, bool IsLearnt);

/// <summary>
/// A node of the search tree with the last decision that was made at it; nogoods have closed all earlier ones. Propagating the
/// logged nogoods closes every leaf, unless the search stopped or was in doubt there.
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
/// What a search leaves behind for a proof: its nogoods in the order they were found, and its tree. Multipliers are not kept.
/// They would take most of the memory, and one LP finds them again for each of the nogoods that the proof needs.
/// </summary>
/// <param name="budget">The bytes from which the log counts as full.</param>
internal sealed class SearchLog(long budget)
{
    // With a share of the tree, which has fewer nodes than there are nogoods or open nodes.
    private const int BytesPerNogood = 112;
    private const int BytesPerLiteral = 12;

    private long bytes;

    public List<LoggedNogood> Nogoods { get; } = [];

    public Branch Root { get; } = new();

    /// <summary>Whether the search should be stopped.</summary>
    public bool IsFull => bytes >= budget;

    public void Add(Nogood nogood) => Add(nogood, isLearnt: false);

    public void AddLearnt(Nogood nogood) => Add(nogood, isLearnt: true);

    private void Add(Nogood nogood, bool isLearnt)
    {
        lock (Nogoods)
        {
            Nogoods.Add(new([.. nogood.Literals], isLearnt));
            bytes += BytesPerNogood + ((long)BytesPerLiteral * nogood.Literals.Length);
        }
    }
}
