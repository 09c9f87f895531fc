using System.Runtime.CompilerServices;

namespace Bilevel.Formats;

/// <summary>
/// Cuts a .blp file into statements and those into tokens. A statement is a line, and goes on where the line ends in an
/// operator or a comma, or inside parentheses, brackets or braces.
/// </summary>
internal sealed class BlpLexer(TextSource source)
{
    private readonly List<Token> tokens = [];

    // Each with whether it or one around it holds a list, as brackets, braces and calls do.
    private readonly Stack<(Token Opening, bool IsInList)> unclosed = [];
    private bool compares;

    /// <summary>Whether the name can be written without quotes.</summary>
    public static bool IsPlainName(string name) => MeasureName(name) == name.Length;

    /// <summary>The next statement, which is valid until the next call; null at the end of the file.</summary>
    public BlpStatement? Next()
    {
        tokens.Clear();
        compares = false;
        while (source.TryReadLine(out ReadOnlySpan<char> line))
        {
            Scan(line.ToString());
            if (tokens.Count > 0 && !GoesOn())
            {
                tokens.Add(tokens[^1].End);
                return new(tokens, source, compares);
            }
        }

        if (unclosed.TryPeek(out var open))
        {
            throw Error(open.Opening, $"This '{open.Opening.Text}' is never closed.", "Close it.");
        }

        return tokens.Count == 0
            ? null
            : throw Error(
                tokens[^1], "The file ends in the middle of a statement.", "Finish it, or check that the file is whole.");
    }

    private static int MeasureName(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (length < text.Length && IsNamePart(text[length]))
        {
            length++;
        }

        return length > 0 && text[0] is (>= '0' and <= '9') or '.' ? 0 : length;
    }

    // Outside ASCII, whatever is neither a blank nor a sign belongs to a name, so that every script has its marks.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsNamePart(char c) => char.IsAsciiLetterOrDigit(c) || (c != ' ' && IsRareNamePart(c));

    private static bool IsRareNamePart(char c) => Characters.Plain(c) switch
    {
        < '\u0080' and char ascii => char.IsAsciiLetterOrDigit(ascii) || c is '_' or '.',
        '≤' or '≥' or '≠' => false,
        _ => !Characters.IsBlank(c) && !char.IsControl(c),
    };

    private bool GoesOn() => unclosed.Count > 0 || tokens[^1].Kind switch
    {
        TokenKind.Colon => !tokens[0].Is("leader", "follower"),
        TokenKind.Plus or TokenKind.Minus or TokenKind.Times or TokenKind.Divide or TokenKind.Power or TokenKind.Comma => true,
        _ => tokens[^1].IsComparison,
    };

    private void Scan(string line)
    {
        for (int position = 0; position < line.Length && Characters.Plain(line[position]) != '#';)
        {
            if (Characters.IsBlank(line[position]))
            {
                position++;
                continue;
            }

            source.Reading.Cancellation.ThrowIfCancellationRequested();
            int length = MeasureName(line.AsSpan(position));
            (TokenKind kind, length) = length > 0 ? (TokenKind.Name, length) : Recognize(line, position);
            tokens.Add(new(kind, line, source.Line, position, length));
            if (kind >= TokenKind.Open)
            {
                TrackNesting(tokens[^1]);
            }

            position += length;
            compares |= kind is >= TokenKind.Less and <= TokenKind.Equal && unclosed.Count == 0;
        }
    }

    private (TokenKind Kind, int Length) Recognize(string line, int position)
    {
        ReadOnlySpan<char> text = line.AsSpan(position);
        if (Numerals.Measure(text) is > 0 and int number)
        {
            // Only in a list, such as [0,5], can a comma follow a number.
            bool isInList = unclosed.TryPeek(out var open) && open.IsInList;
            return text[..number].IndexOf("..") is > 0 and int dots
                ? (TokenKind.Number, dots)
                : (TokenKind.Number, number + (isInList ? 0 : Numerals.MeasureDecimalComma(text[number..])));
        }

        return Token.SignAt(text) ?? Characters.Plain(text[0]) switch
        {
            '.' when text is [_, '.', ..] => (TokenKind.Range, 2),
            '!' when text is [_, '=', ..] => (TokenKind.Unequal, 2),
            '<' when text is [_, '>', ..] => (TokenKind.Unequal, 2),
            '≠' => (TokenKind.Unequal, 1),
            '<' => (TokenKind.Less, 1),
            '>' => (TokenKind.Greater, 1),
            '/' => (TokenKind.Divide, 1),
            '^' => (TokenKind.Power, 1),
            '{' => (TokenKind.OpenBrace, 1),
            '}' => (TokenKind.CloseBrace, 1),
            ',' => (TokenKind.Comma, 1),
            '(' => (TokenKind.Open, 1),
            ')' => (TokenKind.Close, 1),
            '[' => (TokenKind.OpenBracket, 1),
            ']' => (TokenKind.CloseBracket, 1),
            '"' => (TokenKind.QuotedName, MeasureQuotedName(text, Here())),
            char other => throw Stray(other, Here()),
        };

        Token Here() => new(TokenKind.End, line, source.Line, position, 1);
    }

    private int MeasureQuotedName(ReadOnlySpan<char> text, Token here)
    {
        for (int k = 1; k < text.Length; k++)
        {
            if (text[k..] is ['"', '"', ..])
            {
                k++;
            }
            else if (text[k] == '"' || (text[0] != '"' && Characters.Plain(text[k]) == '"'))
            {
                return k + 1;
            }
        }

        throw Error(here, "This quoted name is never closed.", "End it with a double quote on the same line.");
    }

    private ModelException Stray(char sign, Token here) => sign switch
    {
        '\'' => Error(here, "A single quote has no meaning here.", "Put a text or a name in double quotes."),
        ';' when unclosed.Count > 0 => Error(here, "';' separates nothing here.", "Write [0.5, 2], with no decimal comma."),
        ';' => Error(here, "A statement ends with its line, not with ';'.", "Remove it, and give each statement a line."),
        _ => Error(
            here,
            $"The character {Characters.Quote(here.Text)} (U+{(int)here.Text[0]:X4}) has no meaning here.",
            "Remove it, or put the name that holds it in double quotes. Comments start with '#'."),
    };

    private void TrackNesting(Token token)
    {
        if (token.Kind is TokenKind.Open or TokenKind.OpenBracket or TokenKind.OpenBrace)
        {
            // The parenthesis after "minimize" belongs to no call.
            bool isCall =
                tokens is [.., { Kind: TokenKind.Name } name, _] && (tokens.Count > 2 || !BlpStatement.IsKeyword(name.Text));
            unclosed.Push((token, token.Kind != TokenKind.Open || isCall || (unclosed.TryPeek(out var outer) && outer.IsInList)));
            if (unclosed.Count > ReaderLimits.Nesting)
            {
                throw Error(
                    token, $"Parentheses are nested deeper than the limit of {ReaderLimits.Nesting}.",
                        "Multiply some of them out.");
            }
        }
        else if (!unclosed.TryPop(out var open) || open.Opening.Kind + 1 != token.Kind)
        {
            throw Error(token, $"This '{token.Text}' closes nothing of its kind.", "Remove it, or check what is open before it.");
        }
    }

    private ModelException Error(Token token, string problem, string remedy) => token.Place(new(problem, remedy), source.Name);
}
