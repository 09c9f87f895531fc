namespace Bilevel.Formats;

/// <summary>The tokens of a CPLEX LP file, with one of lookahead. Lines matter only to headings and comments.</summary>
internal sealed class LpLexer
{
    private readonly TextSource source;
    private readonly FlatProgram program;
    private string line = "";
    private int position;

    // Where the line's comment starts, or else its length.
    private int lineEnd;

    // Null before the file's first word, which alone can be its sense; later, "max" is a name.
    private LpSection? section;

    // Whether a number would now be a right-hand side, and whether the last token can be the last of a section.
    private bool isOnRightSide;
    private bool mayEndSection;
    private bool isInBrackets;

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
        Error(token, "Quadratic terms are only read in the objective, as '[ x^2 + 2 x * y ] / 2'.",
            "State others in a .blp file.");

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
            lineEnd = next.IndexOf('\\') is >= 0 and int comment ? comment : next.Length;
        }

        var here = new Token(TokenKind.End, line, source.Line, position, 1);
        var (kind, length) = (startsLine || MayHeadInsideLine()) && MeasureHeading(startsLine) is > 0 and int heading
            ? (TokenKind.Heading, heading)
            : Recognize(here);
        position += length;
        Token token = here with { Kind = kind, Length = length };
        Track(token, startsLine);
        return token;
    }

    private void Track(Token token, bool startsLine)
    {
        if (token.Kind == TokenKind.Heading)
        {
            LpSection? next = LpHeadings.SectionOf(token.Text.TrimEnd(':'));
            if (!startsLine && section is LpSection.Integers or LpSection.Binaries && next != LpSection.End)
            {
                source.WarnOnce("inside", $"'{token.Text}' was read as a keyword, not as a variable. Start a new line with it.");
            }

            section = next;
        }

        section ??= LpSection.Objective;
        isInBrackets = token.Kind == TokenKind.OpenBracket || (isInBrackets && token.Kind != TokenKind.CloseBracket);
        mayEndSection = token.Kind == TokenKind.Name || (token.Kind == TokenKind.Number && isOnRightSide)
            || (token.Kind == TokenKind.Heading && section > LpSection.Rows);
        isOnRightSide = token.IsComparison
            ? Following.Kind == TokenKind.Name
            : isOnRightSide && token.Kind is TokenKind.Plus or TokenKind.Minus;
    }

    // After a sign or a coefficient, a keyword is a variable. Only "Subject To" cannot be, and may follow a constant.
    private bool MayHeadInsideLine() => char.IsAsciiLetter(line[position]) && Characters.IsBlank(line[position - 1])
        && (mayEndSection || line.AsSpan(position).StartsWith("subject", StringComparison.OrdinalIgnoreCase));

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
    /// A keyword is no heading where a colon or an operator follows it, or where it names a variable and is not at the margin.
    /// </summary>
    private int MeasureHeading(bool startsLine)
    {
        ReadOnlySpan<char> text = line.AsSpan(position..lineEnd);
        if (section is null)
        {
            int length = LpNames.MeasurePlain(text);
            return Senses.Parse(text[..length]) is null ? 0 : length;
        }

        if (!LpHeadings.MayStart(text))
        {
            return 0;
        }

        int end = 0;
        ReadOnlySpan<char> first = Fields.Next(text, ref end);
        ReadOnlySpan<char> second = Fields.Next(text, ref end);
        if (!second.IsEmpty && LpHeadings.SectionOf(text[..end].TrimEnd(':')) is not null && (startsLine || !IsVariable(first)))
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
            '[' when section is null or LpSection.Objective && !isInBrackets => (TokenKind.OpenBracket, 1),
            ']' when isInBrackets => (TokenKind.CloseBracket, 1),
            '^' when isInBrackets => (TokenKind.Power, 1),
            '/' when Following.Kind == TokenKind.CloseBracket => (TokenKind.Divide, 1),
            '[' or '^' => throw Quadratic(here),
            _ => (TokenKind.Name, MeasureName(text)),
        };
    }

    private int MeasureName(ReadOnlySpan<char> text)
    {
        int plain = LpNames.MeasurePlain(text);
        int length = LpNames.Extend(text, plain);
        if (length > plain)
        {
            source.WarnOnce(
                "operator",
                $"{Characters.Quote(text[..length])} was read as one name. Some readers split it at '{text[plain]}'.");
        }

        return length;
    }
}
