using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>The tokens of a CPLEX LP file, with one of lookahead. Lines matter only to headings and comments.</summary>
internal sealed class LpLexer
{
    private readonly TextSource source;
    private readonly FlatProgram program;
    private string line = "";
    private int position;

    // Only the file's first word can be its sense; later, "max" is a name.
    private bool hasBegun;

    public LpLexer(TextSource source, FlatProgram program)
    {
        (this.source, this.program) = (source, program);
        Following = new(TokenKind.End, "", 1, 0, 0);
        Take();
        Take();
    }

    public Token Current { get; private set; }

    public Token Following { get; private set; }

    /// <summary>Whether <c>name:</c> comes next.</summary>
    public bool IsAtLabel => Current.Kind == TokenKind.Name && Following.Kind == TokenKind.Colon;

    public bool IsAtVariable => Current.Kind == TokenKind.Name && !IsAtLabel;

    public bool IsInSection => Current.Kind is not (TokenKind.Heading or TokenKind.End);

    public Token Take()
    {
        Token taken = Current;
        (Current, Following) = (Following, Scan());
        return taken;
    }

    /// <summary>Takes any plus and minus signs, and gives their product.</summary>
    public Number TakeSigns()
    {
        int sign = 1;
        while (Current.Kind is TokenKind.Plus or TokenKind.Minus)
        {
            sign *= Take().Kind == TokenKind.Minus ? -1 : 1;
        }

        return sign;
    }

    public ModelException Unexpected(string expected, string remedy) => Current.Kind == TokenKind.End
        ? Error(Current, "The file ends before 'End'.", "Check that it is whole.")
        : Place(Current, Current.Unexpected(expected, remedy));

    public ModelException Error(Token token, string problem, string remedy) => Place(token, new(problem, remedy));

    public ModelException Place(Token token, ModelException fault) => token.Place(fault, source.Name);

    public ModelException Quadratic(Token token) =>
        Error(token, "Quadratic terms are not supported in LP files.", "State products in a .blp file.");

    private static int MeasureName(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (length < text.Length && !Characters.IsBlank(text[length])
            && Characters.Plain(text[length]) is not ('+' or '-' or '*' or '^' or '<' or '>' or '=' or '≤' or '≥' or ':' or '\\'))
        {
            length++;
        }

        return length;
    }

    private Token Scan()
    {
        source.Reading.Cancellation.ThrowIfCancellationRequested();
        bool startsLine = false;
        while (!SkipBlanks())
        {
            if (!source.TryReadLine(out ReadOnlySpan<char> next))
            {
                return Following.End;
            }

            (line, position, startsLine) = (next.ToString(), 0, true);
        }

        var here = new Token(TokenKind.End, line, source.Line, position, 1);
        var (kind, length) = startsLine && MeasureHeading() is > 0 and int heading
            ? (TokenKind.Heading, heading)
            : Recognize(here);
        position += length;
        hasBegun = true;
        return here with { Kind = kind, Length = length };
    }

    /// <summary>Moves past blanks and a comment, and says whether the line has more.</summary>
    private bool SkipBlanks()
    {
        while (position < line.Length && Characters.IsBlank(line[position]))
        {
            position++;
        }

        if (position < line.Length && line[position] == '\\')
        {
            Notes.Collect(line.AsSpan(position + 1), source.Line, program);
            position = line.Length;
        }

        return position < line.Length;
    }

    /// <summary>
    /// A keyword is no heading where a colon or an operator follows it, or where it is indented and names a variable.
    /// </summary>
    private int MeasureHeading()
    {
        ReadOnlySpan<char> text = line.AsSpan(position);
        text = text.IndexOf('\\') is >= 0 and int comment ? text[..comment] : text;
        if (!hasBegun)
        {
            int length = MeasureName(text);
            return Senses.Parse(text[..length]) is null ? 0 : length;
        }

        int end = 0;
        ReadOnlySpan<char> first = Fields.Next(text, ref end);
        ReadOnlySpan<char> second = Fields.Next(text, ref end);
        if (!second.IsEmpty && LpHeadings.SectionOf(text[..end].TrimEnd(':')) is not null)
        {
            return end;
        }

        bool isName = (!second.IsEmpty && (Token.SignAt(second) is not null || second.Is("free") || second[0] is '<' or '>'))
            || LpHeadings.SectionOf(first) is null or LpSection.Objective
            || (position > 0 && IsVariable(first));
        if (!isName && IsVariable(first))
        {
            source.WarnOnce(
                "heading", $"'{first}' names a variable but was read as a keyword here. To mean the variable, indent it.");
        }

        return isName ? 0 : first.Length;
    }

    // The parser is two tokens behind.
    private bool IsVariable(ReadOnlySpan<char> name) => program.Columns.Contains(name)
        || (IsAtVariable && name.SequenceEqual(Current.Text))
        || (Following.Kind == TokenKind.Name && name.SequenceEqual(Following.Text));

    private (TokenKind Kind, int Length) Recognize(Token here)
    {
        ReadOnlySpan<char> text = line.AsSpan(position);
        if (Numerals.Measure(text) is > 0 and int number)
        {
            return (TokenKind.Number, number + Numerals.MeasureDecimalComma(text[number..]));
        }

        if (text is ['-', '>', ..] or ['<', '-', '>', ..])
        {
            throw Error(here, "Indicator constraints are not supported.", "State the model with linear rows only.");
        }

        return Token.SignAt(text) ?? Characters.Plain(text[0]) switch
        {
            '<' => (TokenKind.AtMost, 1),
            '>' => (TokenKind.AtLeast, 1),
            '[' or '^' => throw Quadratic(here),
            _ => (TokenKind.Name, MeasureName(text)),
        };
    }
}
