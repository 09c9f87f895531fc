namespace Bilevel.Formats;

internal enum LpSection
{
    Objective,
    Rows,
    Bounds,
    Integers,
    Binaries,
    Sets,
    Unsupported,
    End,
}

/// <summary>The keywords that open the sections of an LP file.</summary>
internal static class LpHeadings
{
    /// <summary>A quick test that most names and all numbers fail.</summary>
    public static bool MayStart(ReadOnlySpan<char> text) =>
        text is [char first, char second, ..] && char.IsLetter(first) && (char.IsLetter(second) || second == '.');

    /// <summary>The section that one or two words open, or null.</summary>
    public static LpSection? SectionOf(ReadOnlySpan<char> text)
    {
        int position = 0;
        ReadOnlySpan<char> first = Fields.Next(text, ref position);
        ReadOnlySpan<char> second = Fields.Next(text, ref position);
        return second.IsEmpty ? SectionOfWord(first)
            : (first.Is("subject") && second.Is("to")) || (first.Is("such") && second.Is("that")) ? LpSection.Rows
            : first.IsAny("lazy", "general", "user") && second.IsAny("constraints", "cuts") ? LpSection.Unsupported
            : null;
    }

    private static LpSection? SectionOfWord(ReadOnlySpan<char> word) =>
        Senses.Parse(word) is not null ? LpSection.Objective
        : word.IsAny("st", "s.t.", "st.") ? LpSection.Rows
        : word.IsAny("bounds", "bound") ? LpSection.Bounds
        : word.IsAny("generals", "general", "gen", "integers", "integer") ? LpSection.Integers
        : word.IsAny("binaries", "binary", "bin") ? LpSection.Binaries
        : word.IsAny("sos", "sos1") ? LpSection.Sets
        : word.IsAny("semi-continuous", "semis", "semi", "sos2", "pwl", "pwlobj") ? LpSection.Unsupported
        : word.Is("end") ? LpSection.End
        : null;
}
