using System.Runtime.InteropServices;

namespace Bilevel.Search;

/// <summary>Carries the trail's literals over to the blocks' bounds, and traces bounds back to literals.</summary>
internal sealed class BoundChanges(Choices choices, Trail trail, BlockState[] blocks)
{
    private readonly List<Change> changes = [];
    private readonly List<Literal> literals = [];
    private int applied;
    private long cutNumber;

    /// <summary>Whether cuts name the literals of level 0 too, although those hold everywhere.</summary>
    public bool NamesRootLiterals { get; init; }

    public void ApplyNewLiterals()
    {
        for (; applied < trail.Count; applied++)
        {
            var (index, variable, lower, upper) = choices.RestrictionOf(trail[applied].Literal);
            BlockState block = blocks[index];
            if (lower > block.Program.Lower[variable])
            {
                Set(new(block, variable, IsLower: true, block.Program.Lower[variable], lower, applied));
            }

            if (upper < block.Program.Upper[variable])
            {
                Set(new(block, variable, IsLower: false, block.Program.Upper[variable], upper, applied));
            }
        }
    }

    /// <summary>Undoes the changes of the steps that the trail no longer has.</summary>
    public void Retract()
    {
        applied = Math.Min(applied, trail.Count);
        for (; changes.Count > 0 && changes[^1].Step >= applied; changes.RemoveAt(changes.Count - 1))
        {
            Change change = changes[^1];
            (change.IsLower ? change.Block.Program.Lower : change.Block.Program.Upper)[change.Variable] = change.From;
            change.Block.IsStale = true;
        }
    }

    /// <summary>
    /// The cut that the blocks' <see cref="BlockState.Evidence"/> proves: the literals behind the bounds that it uses.
    /// Where the proof has something to spare, that is spent on doing without the latest literals.
    /// </summary>
    /// <param name="surplus">How much the proved value may fall.</param>
    /// <param name="assumed">A literal that is not on the trail but was in force for the proof.</param>
    public Cut Explain(double surplus, Literal? assumed = null)
    {
        cutNumber++;
        literals.Clear();
        int assumedCode = -1;
        if (assumed is Literal given)
        {
            literals.Add(given);
            assumedCode = given.Code;
        }

        int first = NamesRootLiterals ? 0 : trail.EndOf(0);
        Span<Change> all = CollectionsMarshal.AsSpan(changes);
        for (int k = all.Length - 1; k >= 0 && all[k].Step >= first; k--)
        {
            ref Change change = ref all[k];
            double reduced = change.Block.Evidence?.Reduced[change.Variable] ?? 0;
            double loss = reduced * (change.To - change.From);
            if (!(loss > 0))
            {
                continue;
            }

            ref long explained = ref change.Block.Explained[(2 * change.Variable) + (change.IsLower ? 1 : 0)];
            Literal literal = trail[change.Step].Literal;
            if (explained == cutNumber || literal.Code == assumedCode)
            {
                continue;
            }

            if (loss < surplus)
            {
                surplus -= loss;
            }
            else
            {
                explained = cutNumber;
                literals.Add(literal);
            }
        }

        return new([.. literals]);
    }

    private void Set(Change change)
    {
        (change.IsLower ? change.Block.Program.Lower : change.Block.Program.Upper)[change.Variable] = change.To;
        change.Block.IsStale = true;
        changes.Add(change);
    }

    private readonly record struct Change(BlockState Block, int Variable, bool IsLower, double From, double To, int Step);
}
