namespace Bilevel.Formats;

internal enum BlpStatementKind
{
    Section,
    Declaration,
    Objective,
    Row,
}

/// <summary>The tokens of one statement, the last of them an end, and the place that a parser has reached in them.</summary>
internal sealed class BlpStatement(List<Token> tokens, TextSource source)
{
    private static readonly string[] Objectives = ["minimize", "minimise", "min", "maximize", "maximise", "max"];

    private int position;

    public TextSource Source => source;

    public Token First => tokens[0];

    public Token Current => tokens[position];

    /// <summary>Keywords are not reserved: <c>max - x &lt;= 1</c> is a row, and so is <c>leader: x = 1</c>.</summary>
    public BlpStatementKind Kind
    {
        get
        {
            // A comparison is mostly near the end.
            bool compares = tokens.FindLastIndex(token => token.IsComparison) >= 0;
            bool startsWithKeyword = !compares || tokens[1].IsName || tokens[1].Kind == TokenKind.Number;
            return !startsWithKeyword ? BlpStatementKind.Row
                : First.Is("leader", "follower") ? BlpStatementKind.Section
                : First.Is("var") ? BlpStatementKind.Declaration
                : First.Is(Objectives) ? BlpStatementKind.Objective
                : compares ? BlpStatementKind.Row
                : throw NotAStatement();
        }
    }

    /// <summary>Whether a statement that starts with this token and has a comparison may be something else than a row.</summary>
    public static bool IsKeyword(Token first) => first.Is("leader", "follower", "var") || first.Is(Objectives);

    public Token Take() => tokens[Current.Kind == TokenKind.End ? position : position++];

    public bool TryTake(TokenKind kind)
    {
        bool matches = Current.Kind == kind;
        position += matches ? 1 : 0;
        return matches;
    }

    /// <summary>Takes <c>name:</c> from the start of a row, if it is there.</summary>
    public Token? TakeLabel()
    {
        position = First.IsName && tokens[1].Kind == TokenKind.Colon ? 2 : 0;
        return position > 0 ? First : null;
    }

    public Token TakeName(string expected, string remedy) => Current.IsName ? Take() : throw Unexpected(expected, remedy);

    public void Expect(TokenKind kind, string expected, string remedy)
    {
        if (!TryTake(kind))
        {
            throw Unexpected(expected, remedy);
        }
    }

    public ModelException Unexpected(string expected, string remedy)
    {
        bool isSubscript = Current.Kind == TokenKind.OpenBracket && position > 0 && tokens[position - 1].IsName;
        return Place(Current, Current.Unexpected(expected, isSubscript ? "Put a name with brackets in double quotes." : remedy));
    }

    public ModelException Error(Token token, string problem, string remedy) => Place(token, new(problem, remedy));

    public ModelException Place(Token token, ModelException fault) => token.Place(fault, source.Name);

    private ModelException NotAStatement()
    {
        string remedy = "A row needs <=, >= or =. To go on in the next line, end this one with an operator.";
        return Error(
            First,
            "This is neither a section, a declaration, an objective nor a row.",
            First.Kind is TokenKind.Plus or TokenKind.Minus ? "To go on from the line above, end that line with the operator."
            : First.Is("subject", "st", "s.t.", "end") ? "Remove the line: rows need no heading and sections no end."
            : First.Length > 2 ? Spelling.Suggest(First.Text, ["leader", "follower", "var", "minimize", "maximize"], remedy)
            : remedy);
    }
}
