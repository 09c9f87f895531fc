namespace Bilevel.Formats;

internal enum TokenKind : byte
{
    Name,
    QuotedName,
    Number,
    Plus,
    Minus,
    Times,
    Divide,
    Power,
    Range,
    Less,
    Greater,
    Unequal,
    AtMost,
    AtLeast,
    Equal,
    Colon,
    Comma,
    Open,
    Close,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,

    /// <summary>The keyword that opens a section of an LP file.</summary>
    Heading,

    /// <summary>The place just after a statement of a .blp file, or after an LP file.</summary>
    End,
}

/// <summary>A word or sign of a .blp or LP file. It keeps its line, so that an error can point at it.</summary>
internal readonly record struct Token(TokenKind Kind, string LineText, int Line, int Start, int Length)
{
    // How much of a long line an excerpt shows on each side of the caret.
    private const int Context = 60;

    public ReadOnlySpan<char> Text => LineText.AsSpan(Start, Length);

    public bool IsName => Kind is TokenKind.Name or TokenKind.QuotedName;

    public bool IsComparison => Kind is TokenKind.AtMost or TokenKind.AtLeast or TokenKind.Equal;

    /// <summary>The name without its quotes, within which a doubled quote stands for one.</summary>
    public ReadOnlySpan<char> Name => Kind == TokenKind.QuotedName ? Text[1..^1].ToString().Replace("\"\"", "\"") : Text;

    /// <summary>The place just after this token.</summary>
    public Token End => this with { Kind = TokenKind.End, Start = Start + Length, Length = 0 };

    /// <summary>The operator or colon that starts the text, however it is spelt, or null.</summary>
    public static (TokenKind Kind, int Length)? SignAt(ReadOnlySpan<char> text) =>
        (Characters.Plain(text[0]), text.Length > 1 ? Characters.Plain(text[1]) : ' ') switch
        {
            ('<', '=') or ('=', '<') => (TokenKind.AtMost, 2),
            ('>', '=') or ('=', '>') => (TokenKind.AtLeast, 2),
            ('=', '=') => (TokenKind.Equal, 2),
            ('≤', _) => (TokenKind.AtMost, 1),
            ('≥', _) => (TokenKind.AtLeast, 1),
            ('=', _) => (TokenKind.Equal, 1),
            ('+', _) => (TokenKind.Plus, 1),
            ('-', _) => (TokenKind.Minus, 1),
            ('*', _) => (TokenKind.Times, 1),
            (':', _) => (TokenKind.Colon, 1),
            _ => null,
        };

    /// <summary>Whether this is one of the keywords, in any case. A quoted name never is.</summary>
    public bool Is(params ReadOnlySpan<string> keywords) => Kind == TokenKind.Name && Text.IsAny(keywords);

    /// <summary>The fault of finding this token in place of another, unless it has a plainer fault of its own.</summary>
    public ModelException Unexpected(string expected, string remedy)
    {
        string found = Kind == TokenKind.End ? "the end of the line" : Characters.Quote(Text);
        return Kind == TokenKind.Number && !Numerals.TryParse(Text, out _)
            ? Numerals.Fault(Text)
            : new($"Expected {expected} but found {found}.", remedy);
    }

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
