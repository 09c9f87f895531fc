using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// A way to split a node of a <see cref="ReplyTree"/>: whether a circuit that is open to a member's first reply saves nothing, or
/// without a circuit, whether that reply is optimal.
/// </summary>
/// <param name="Member">A place among the tree's members.</param>
/// <param name="Rank">That of the reply.</param>
/// <param name="Circuit">The circuit, if any.</param>
internal readonly record struct Question(int Member, int Rank, Circuit? Circuit)
{
    public bool HasRowsOf(Question other) => Circuit == other.Circuit && (Circuit is not null || Rank == other.Rank);
}

/// <summary>The state of a <see cref="ReplyTree"/> at one depth.</summary>
internal sealed class ReplyNode(EnvelopeBasis basis, int members)
{
    public EnvelopeBasis Basis { get; } = basis;

    public bool IsSolved { get; set; }

    /// <summary>By member: the questions that have been probed at its present rank, each with the basis of its yes.</summary>
    public List<(Question Question, EnvelopeBasis Basis)>[] Probes { get; } =
        [.. Enumerable.Range(0, members).Select(_ => new List<(Question, EnvelopeBasis)>())];

    /// <summary>By member: whether that is all that needs to be.</summary>
    public bool[] IsProbed { get; } = new bool[members];

    /// <summary>The member to probe next.</summary>
    public int Next { get; set; }

    /// <summary>How many of each there were when the node began.</summary>
    public (int Cuts, int Exclusions) Inherited { get; set; }

    /// <summary>The question whose yes is being searched.</summary>
    public Question Branch { get; set; }
}
