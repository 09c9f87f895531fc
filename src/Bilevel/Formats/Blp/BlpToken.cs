namespace Bilevel.Formats;

internal enum BlpKind : byte
{
    Name,
    QuotedName,
    Number,
    Plus,
    Minus,
    Times,
    AtMost,
    AtLeast,
    Equal,
    Colon,
    Comma,
    Open,
    Close,
    OpenBracket,
    CloseBracket,

    /// <summary>The place just after a statement.</summary>
    End,
}

/// <summary>A word or sign of a .blp file. It keeps its line, so that an error can point at it.</summary>
internal readonly record struct BlpToken(BlpKind Kind, string LineText, int Line, int Start, int Length)
{
    // How much of a long line an excerpt shows on each side of the caret.
    private const int Context = 60;

    public ReadOnlySpan<char> Text => LineText.AsSpan(Start, Length);

    public bool IsName => Kind is BlpKind.Name or BlpKind.QuotedName;

    public bool IsComparison => Kind is BlpKind.AtMost or BlpKind.AtLeast or BlpKind.Equal;

    /// <summary>The name without its quotes, within which a doubled quote stands for one.</summary>
    public ReadOnlySpan<char> Name => Kind == BlpKind.QuotedName ? Text[1..^1].ToString().Replace("\"\"", "\"") : Text;

    /// <summary>Whether this is one of the keywords, in any case. A quoted name never is.</summary>
    public bool Is(params ReadOnlySpan<string> keywords) => Kind == BlpKind.Name && Text.IsAny(keywords);

    /// <summary>The fault, placed at this token: the line is shown with a caret below.</summary>
    public ModelException Place(ModelException fault, string file)
    {
        int from = Math.Max(0, Start - Context);
        int to = Math.Min(LineText.Length, Start + Context);
        string before = (from > 0 ? "..." : "") + Characters.Printable(LineText.AsSpan(from..Start));
        string after = Characters.Printable(LineText.AsSpan(Start..to)) + (to < LineText.Length ? "..." : "");
        return fault.At(file, Line, $"  {before}{after}{Environment.NewLine}  {new string(' ', before.Sum(Width))}^");
    }

    // Columns on a terminal: none for a combining mark, two for East Asian characters.
    private static int Width(char c) => c switch
    {
        (>= '\u2e80' and <= '\ud7a3') or (>= '\uff01' and <= '\uff60') => 2,
        _ => char.GetUnicodeCategory(c) == System.Globalization.UnicodeCategory.NonSpacingMark ? 0 : 1,
    };
}
