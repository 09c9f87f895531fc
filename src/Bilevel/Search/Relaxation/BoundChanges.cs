namespace Bilevel.Search;

/// <summary>Carries the trail's literals over to the blocks' bounds, and traces bounds back to literals.</summary>
internal sealed class BoundChanges(Choices choices, Trail trail, BlockState[] blocks, Meter meter)
{
    // For each change that a nogood is traced through.
    private const int TraceEffort = 4;

    // By literal code: one more than its place in the nogood that is being built, or 0.
    private readonly int[] places = new int[trail.CodeCount];
    private readonly Literal[] literals = new Literal[trail.CodeCount];
    private Change[] changes = new Change[64];
    private int literalCount;
    private int count;
    private int applied;
    private long nogoodNumber;

    /// <summary>Whether nogoods name the literals of level 0 too, although those hold everywhere.</summary>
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

    /// <summary>Lowers an upper bound that follows from some true literals, until the trail's last step is undone.</summary>
    public void Limit(BlockState block, int variable, double upper, Literal[] reasons) =>
        Set(new(block, variable, IsLower: false, block.Program.Upper[variable], upper, trail.Count - 1, reasons));

    /// <summary>Undoes the changes of the steps that the trail no longer has.</summary>
    public void Retract()
    {
        applied = Math.Min(applied, trail.Count);
        while (count > 0 && changes[count - 1].Step >= applied)
        {
            ref Change change = ref changes[--count];
            change.Write(change.From);
        }
    }

    /// <summary>
    /// The nogood that the blocks' <see cref="BlockState.Evidence"/> proves: the literals behind the bounds that it uses.
    /// </summary>
    /// <param name="assumed">Literals that are not on the trail but were in force for the proof.</param>
    public Nogood Explain(ReadOnlySpan<Literal> assumed)
    {
        nogoodNumber++;
        Include(assumed);
        int first = NamesRootLiterals ? 0 : trail.EndOf(0);
        int k = count - 1;
        for (; k >= 0 && changes[k].Step >= first; k--)
        {
            ref Change change = ref changes[k];
            ref long explained = ref change.Block.Explained[(2 * change.Variable) + (change.IsLower ? 1 : 0)];
            if (change.Block.Evidence?.Uses(change.Variable, change.IsLower) == true && explained != nogoodNumber)
            {
                explained = nogoodNumber;
                Literal own = trail[change.Step].Literal;
                Include(change.Reasons ?? new ReadOnlySpan<Literal>(in own));
            }
        }

        meter.Charge(TraceEffort * (count - k));
        var nogood = new Nogood(literals.AsSpan(0, literalCount).ToArray());
        while (literalCount > 0)
        {
            places[literals[--literalCount].Code] = 0;
        }

        return nogood;
    }

    // Of two bounds on the same side of one choice, the tighter says all.
    private void Include(ReadOnlySpan<Literal> more)
    {
        foreach (Literal literal in more)
        {
            ref int place = ref places[literal.Code];
            if (place == 0 || literals[place - 1].Value < literal.Value)
            {
                place = place == 0 ? ++literalCount : place;
                literals[place - 1] = literal;
            }
        }
    }

    private void Set(Change change)
    {
        if (count == changes.Length)
        {
            Array.Resize(ref changes, 2 * count);
        }

        changes[count++] = change;
        change.Write(change.To);
    }

    // Without reasons of its own, a change follows from the literal at its step.
    private readonly record struct Change(
        BlockState Block, int Variable, bool IsLower, double From, double To, int Step, Literal[]? Reasons = null)
    {
        public void Write(double bound)
        {
            (IsLower ? Block.Program.Lower : Block.Program.Upper)[Variable] = bound;
            Block.IsStale = true;
        }
    }
}
