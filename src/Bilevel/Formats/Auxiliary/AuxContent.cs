namespace Bilevel.Formats;

/// <summary>What an AUX file says, in whichever dialect, before its names and indices are looked up.</summary>
internal sealed class AuxContent
{
    public List<AuxEntry> Columns { get; } = [];

    public List<AuxEntry> Rows { get; } = [];

    /// <summary>The follower's objective; the k-th cost goes with the k-th of <see cref="Columns"/>.</summary>
    public List<Number> Costs { get; } = [];

    public Sense? Sense { get; set; }

    /// <summary>Whether the lists came from sections, which hold names. LC and LR may hold indices.</summary>
    public bool HasSections { get; set; }

    public List<Number> InterdictionCosts { get; } = [];

    public Number? InterdictionBudget { get; set; }
}

/// <summary>A name or an index, and the line it stands on.</summary>
internal readonly record struct AuxEntry(string Text, int Line);
