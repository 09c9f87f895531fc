using System.Buffers;
using System.Runtime.CompilerServices;

namespace Bilevel.Formats;

/// <summary>
/// Cuts a .blp file into statements and those into tokens. A statement is a line, and goes on where the line ends in an
/// operator or a comma, or inside parentheses.
/// </summary>
/// <param name="source">The lines.</param>
/// <param name="skimsRows">Whether a row on one plain line ends after two tokens, for a pass that only wants its name.</param>
internal sealed class BlpLexer(TextSource source, bool skimsRows = false)
{
    // A line of these alone has no comment, bracket or quote that could change where its statement ends.
    private static readonly SearchValues<char> PlainAlgebra =
        SearchValues.Create("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_. \t+-*<>=");

    private readonly List<Token> tokens = [];
    private readonly Stack<Token> unclosed = [];

    /// <summary>Whether the name can be written without quotes.</summary>
    public static bool IsPlainName(string name) => MeasureName(name) == name.Length;

    /// <summary>The next statement, which is valid until the next call; null at the end of the file.</summary>
    public BlpStatement? Next()
    {
        tokens.Clear();
        while (source.TryReadLine(out ReadOnlySpan<char> line))
        {
            if (!Scan(line.ToString()) || (tokens.Count > 0 && !GoesOn()))
            {
                tokens.Add(tokens[^1].End);
                return new(tokens, source);
            }
        }

        if (unclosed.TryPeek(out Token open))
        {
            throw Error(open, $"This '{open.Text}' is never closed.", "Close it.");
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
        TokenKind.Plus or TokenKind.Minus or TokenKind.Times or TokenKind.Comma => true,
        _ => tokens[^1].IsComparison,
    };

    // False if the rest of the line, and with it of the statement, was skipped.
    private bool Scan(string line)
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
            if (skimsRows && tokens.Count == 2 && EndsPlainRow(line.AsSpan(position)))
            {
                tokens.Add(new(TokenKind.Equal, line, source.Line, line.LastIndexOf('='), 1));
                return false;
            }
        }

        return true;
    }

    private bool EndsPlainRow(ReadOnlySpan<char> rest) =>
        unclosed.Count == 0 && rest is [.., char last] && char.IsAsciiLetterOrDigit(last) && !BlpStatement.IsKeyword(tokens[0])
        && rest.Contains('=') && !rest.ContainsAnyExcept(PlainAlgebra);

    private (TokenKind Kind, int Length) Recognize(string line, int position)
    {
        ReadOnlySpan<char> text = line.AsSpan(position);
        if (Numerals.Measure(text) is > 0 and int number)
        {
            // Only between the brackets of [0,5] can a comma follow a number.
            bool inBrackets = unclosed.TryPeek(out Token open) && open.Kind == TokenKind.OpenBracket;
            return (TokenKind.Number, number + (inBrackets ? 0 : Numerals.MeasureDecimalComma(text[number..])));
        }

        return Token.SignAt(text) ?? Characters.Plain(text[0]) switch
        {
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
        '<' or '>' => Error(here, "A linear program cannot hold a strict inequality.", $"Write '{sign}='."),
        '/' => Error(here, "Division is not part of the format.", "Write a decimal, or multiply the row by the divisor."),
        '^' => Error(here, "Powers are not part of the format.", "Write a product with '*', or a number such as 1e3."),
        ';' when unclosed.Count > 0 => Error(here, "';' separates nothing here.", "Write [0.5, 2], with no decimal comma."),
        ';' => Error(here, "A statement ends with its line, not with ';'.", "Remove it, and give each statement a line."),
        _ => Error(
            here,
            $"The character {Characters.Quote(here.Text)} (U+{(int)here.Text[0]:X4}) has no meaning here.",
            "Remove it, or put the name that holds it in double quotes. Comments start with '#'."),
    };

    private void TrackNesting(Token token)
    {
        if (token.Kind is TokenKind.Open or TokenKind.OpenBracket)
        {
            unclosed.Push(token);
            if (unclosed.Count > ReaderLimits.Nesting)
            {
                throw Error(
                    token, $"Parentheses are nested deeper than the limit of {ReaderLimits.Nesting}.",
                        "Multiply some of them out.");
            }
        }
        else if (token.Kind is TokenKind.Close or TokenKind.CloseBracket && !unclosed.TryPop(out _))
        {
            throw Error(token, $"This '{token.Text}' closes nothing.", "Remove it, or open it.");
        }
    }

    private ModelException Error(Token token, string problem, string remedy) => token.Place(new(problem, remedy), source.Name);
}
