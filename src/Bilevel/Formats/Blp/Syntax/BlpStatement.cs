using System.Runtime.InteropServices;

namespace Bilevel.Formats;

internal enum BlpStatementKind
{
    Param,
    Set,
    Table,
    Section,
    Declaration,
    Objective,
    Row,
}

/// <summary>The tokens of one statement, the last of them an end, and the place that a parser has reached in them.</summary>
internal sealed class BlpStatement : IPlaces
{
    private static readonly string[] Objectives = ["minimize", "minimise", "min", "maximize", "maximise", "max"];

    private readonly List<Token> tokens;
    private readonly TextSource source;
    private int position;
    private bool areRangesSplit;

    /// <param name="tokens">The tokens.</param>
    /// <param name="source">Where they come from.</param>
    /// <param name="compares">Whether there is a comparison outside all parentheses.</param>
    public BlpStatement(List<Token> tokens, TextSource source, bool compares)
    {
        (this.tokens, this.source) = (tokens, source);

        // Keywords are not reserved: "max - x <= 1" is a row, and so is "leader: x = 1".
        bool startsWithKeyword = !compares || tokens[1].IsName || tokens[1].Kind == TokenKind.Number;
        Kind = !startsWithKeyword ? BlpStatementKind.Row
            : First.Is("leader", "follower") ? BlpStatementKind.Section
            : First.Is("var") ? BlpStatementKind.Declaration
            : First.Is(Objectives) ? BlpStatementKind.Objective
            : First.Is("param") ? BlpStatementKind.Param
            : First.Is("set") ? BlpStatementKind.Set
            : First.Is("table") ? BlpStatementKind.Table
            : compares ? BlpStatementKind.Row
            : throw NotAStatement();
    }

    public BlpStatementKind Kind { get; }

    public CancellationToken Cancellation => source.Reading.Cancellation;

    public Token First => tokens[0];

    public ref readonly Token Current => ref CollectionsMarshal.AsSpan(tokens)[position];

    public ref readonly Token Next => ref CollectionsMarshal.AsSpan(tokens)[Math.Min(position + 1, tokens.Count - 1)];

    /// <summary>How many brackets, braces and calls are open.</summary>
    public int IndexingDepth { get; set; }

    public bool IsIndexing => IndexingDepth > 0;

    /// <summary>Whether what follows a number multiplies it. In <c>var x &gt;= 0 integer</c> it does not.</summary>
    public bool IsAtImpliedFactor => Current.Kind == TokenKind.Open || (Current.IsName
        && !(IsIndexing && Current.Is("for", "if", "in", "and", "or", "not"))
        && !(Kind == BlpStatementKind.Declaration && Current.Is("integer", "binary", "in")));

    /// <summary>Whether it starts with <c>name:</c> or <c>name[...]:</c>.</summary>
    public bool HasLabel
    {
        get
        {
            int place = 1;
            for (int open = 0; open > 0 || (place == 1 && tokens[1].Kind == TokenKind.OpenBracket); place++)
            {
                open += tokens[place].Kind switch { TokenKind.OpenBracket => 1, TokenKind.CloseBracket => -1, _ => 0 };
            }

            return First.IsName && tokens[place].Kind == TokenKind.Colon;
        }
    }

    /// <summary>Whether a statement that starts with this token and has a comparison may be something else than a row.</summary>
    public static bool IsKeyword(ReadOnlySpan<char> first) =>
        first.IsAny("leader", "follower", "var", "param", "set", "table") || first.IsAny(Objectives);

    public Token Take() => tokens[Current.Kind == TokenKind.End ? position : position++];

    public bool TryTake(TokenKind kind) => TakeIf(Current.Kind == kind);

    public bool TryTake(string keyword) => TakeIf(Current.Is(keyword));

    public Token TakeName(string expected, string remedy) => Current.IsName ? Take() : throw Unexpected(expected, remedy);

    public void Expect(TokenKind kind, string expected, string remedy)
    {
        if (Current.Kind != kind)
        {
            throw Unexpected(expected, remedy);
        }

        Take();
    }

    /// <summary>
    /// A name may hold dots, so <c>first..last</c> is cut in three only where it follows <c>in</c> or is a set.
    /// </summary>
    public void SplitRanges()
    {
        if (areRangesSplit || !(Kind == BlpStatementKind.Set || tokens[position - 1].Is("in")))
        {
            return;
        }

        areRangesSplit = true;
        Token[] rest = [.. tokens[position..].SelectMany(Pieces)];
        CollectionsMarshal.SetCount(tokens, position);
        tokens.AddRange(rest);
    }

    public ModelException Unexpected(string expected, string remedy) =>
        Current.Kind is TokenKind.Less or TokenKind.Greater && !IsIndexing
        ? Strict(Current)
        : Place(Current, Current.Unexpected(expected, ForeignHabits.RemedyFor(tokens, Kind) ?? remedy));

    public ModelException Error(Token token, string problem, string remedy) => Place(token, new(problem, remedy));

    public ModelException Place(Token token, ModelException fault) => token.Place(fault, source.Name);

    private static Token[] Pieces(Token token)
    {
        if (token.Kind != TokenKind.Name || token.Text.IndexOf("..") is not (> 0 and int dots))
        {
            return [token];
        }

        Token range = token with { Kind = TokenKind.Range, Start = token.Start + dots, Length = 2 };
        Token last = token with { Start = range.Start + 2, Length = token.Length - dots - 2 };
        last = last with { Kind = Numerals.Measure(last.Text) > 0 ? TokenKind.Number : TokenKind.Name };
        return last.Length > 0 ? [token with { Length = dots }, range, last] : [token with { Length = dots }, range];
    }

    private bool TakeIf(bool matches)
    {
        position += matches ? 1 : 0;
        return matches;
    }

    private ModelException Strict(Token sign) =>
        Error(sign, "A linear program cannot hold a strict inequality.", $"Write '{Characters.Plain(sign.Text[0])}='.");

    private ModelException NotAStatement()
    {
        const string Remedy = "A row needs <=, >= or =. To go on in the next line, end this one with an operator.";
        string[] keywords = ["leader", "follower", "var", "minimize", "maximize", "param", "table"];
        return Error(
            First,
            "This is neither a section, a declaration, an objective nor a row.",
            First.Kind is TokenKind.Plus or TokenKind.Minus ? "To go on from the line above, end that line with the operator."
            : First.Is("subject", "st", "s.t.", "end") ? "Remove the line: rows need no heading and sections no end."
            : First.Length > 2 ? Spelling.Suggest(First.Text, keywords, Remedy)
            : Remedy);
    }
}
