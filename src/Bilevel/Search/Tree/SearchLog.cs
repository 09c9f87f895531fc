using Bilevel.Lp;

namespace Bilevel.Search;

/// <summary>A nogood as a proof needs it.</summary>
/// <param name="Literals">The literals, in no fixed order.</param>
/// <param name="IsLearnt">Whether it follows from earlier nogoods by propagation, and not from the LPs of its literals.</param>
/// <param name="Evidence">What the LPs gave, if it is kept.</param>
internal readonly record struct LoggedNogood(Literal[] Literals, bool IsLearnt, Evidence? Evidence = null);

/// <summary>The multipliers behind a nogood, in the program's units.</summary>
/// <param name="Value">The bound on the objective that they give; infinity for a Farkas ray.</param>
/// <param name="Blocks">The blocks that take part.</param>
internal sealed record Evidence(double Value, (int Block, Multiplier[] Multipliers)[] Blocks);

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
/// What a search leaves behind for a proof: its nogoods in the order they were found, and its tree. Their multipliers take most
/// of the memory, so they are let go when it is full. One LP then finds them again for each nogood that the proof needs.
/// </summary>
/// <param name="budget">The bytes from which the log counts as full.</param>
internal sealed class SearchLog(long budget)
{
    // With a share of the tree, which has fewer nodes than there are nogoods or open nodes.
    private const int BytesPerNogood = 112;
    private const int BytesPerLiteral = 12;
    private const int BytesPerBlock = 96;
    private const int BytesPerMultiplier = 12;

    private long bytes;
    private long evidenceBytes;

    public List<LoggedNogood> Nogoods { get; } = [];

    public Branch Root { get; } = new();

    /// <summary>Whether the search should be stopped.</summary>
    public bool IsFull => bytes >= budget;

    public bool KeepsEvidence { get; private set; } = true;

    public void Add(Nogood nogood, Evidence? evidence) => Add(new([.. nogood.Literals], IsLearnt: false, evidence));

    public void AddLearnt(Nogood nogood) => Add(new([.. nogood.Literals], IsLearnt: true));

    private void Add(LoggedNogood nogood)
    {
        lock (Nogoods)
        {
            Nogoods.Add(KeepsEvidence ? nogood : nogood with { Evidence = null });
            bytes += BytesPerNogood + ((long)BytesPerLiteral * nogood.Literals.Length);
            foreach (var (_, multipliers) in nogood.Evidence?.Blocks ?? [])
            {
                evidenceBytes += BytesPerBlock + ((long)BytesPerMultiplier * multipliers.Length);
            }

            if (KeepsEvidence && bytes + evidenceBytes >= budget)
            {
                KeepsEvidence = false;
                for (int index = 0; index < Nogoods.Count; index++)
                {
                    Nogoods[index] = Nogoods[index] with { Evidence = null };
                }
            }
        }
    }
}
