using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>A cut as a proof needs it.</summary>
/// <param name="Literals">The literals, in no fixed order.</param>
/// <param name="Multipliers">
/// The y of <see cref="Simplex.DualBound"/> by the rows' quantities, in the model's units; or null if the cut follows from
/// earlier ones by propagation.
/// </param>
/// <param name="IsRay">Whether the multipliers show infeasibility and not a bound on the objective.</param>
internal sealed record LoggedCut(Literal[] Literals, Entry[]? Multipliers, bool IsRay);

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

/// <summary>What a search leaves behind for a proof: its cuts in the order they were found, and its tree.</summary>
internal sealed class SearchLog(ComplementarityProgram program)
{
    public List<LoggedCut> Cuts { get; } = [];

    public Branch Root { get; } = new();

    /// <summary>Records a cut that the blocks' evidence proves.</summary>
    public void Add(Cut cut, BlockState[] blocks, bool isRay)
    {
        List<Entry> multipliers = [];
        for (int index = 0; index < blocks.Length; index++)
        {
            var (lp, quantities, units, _) = program.Blocks[index];
            for (int row = lp.Columns; row < lp.Size && blocks[index].Evidence?.Reduced is double[] reduced; row++)
            {
                if (reduced[row] != 0)
                {
                    multipliers.Add(new(quantities[row], program.Unit * reduced[row] / units[row]));
                }
            }
        }

        Add(new LoggedCut([.. cut.Literals], [.. multipliers], isRay));
    }

    public void AddLearnt(Cut cut) => Add(new LoggedCut([.. cut.Literals], null, IsRay: false));

    private void Add(LoggedCut cut)
    {
        lock (Cuts)
        {
            Cuts.Add(cut);
        }
    }
}
