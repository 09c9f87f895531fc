using System.Buffers;

namespace Bilevel.Formats;

/// <summary>
/// Looks ahead for a plain statement: one without a comment, quote or parenthesis, whose end therefore shows without tokens. A
/// file that a program has written out in full has few others.
/// </summary>
internal sealed class PlainLines(TextSource source)
{
    // A statement is held in memory whole.
    private const int MostCharacters = 1 << 22;

    private static readonly SearchValues<char> Alphabet =
        SearchValues.Create("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_. \t+-*<>=:,[]");

    // What the statement takes up, with its line ends.
    private int length, lines;

    /// <summary>The next statement with its blanks if it is plain, or else nothing. The source stays before it.</summary>
    public ReadOnlySpan<char> Peek()
    {
        ReadOnlySpan<char> text = source.Ahead(1);
        (length, lines) = (0, 0);
        char last = '+';
        while (last is '+' or '-' or ',')
        {
            int stop = text[length..].IndexOfAnyExcept(Alphabet);
            if (stop < 0 || text[(length + stop)..] is ['\r'])
            {
                int known = text.Length;
                if (known > MostCharacters || (text = source.Ahead(known + (known / 2) + 1)).Length == known)
                {
                    return default;
                }

                continue;
            }

            int end = TextSource.MeasureEnd(text[(length + stop)..]);
            last = end == 0 ? '\0' : text.Slice(length, stop).TrimEnd() is [.., char own] ? own : last;
            (length, lines) = (length + stop + end, lines + 1);
        }

        text = text[..length];
        return (char.IsAsciiLetterOrDigit(last) || last == ']') && text.Count('[') == text.Count(']') ? text : default;
    }

    /// <summary>Moves the source past the statement.</summary>
    public void Take() => source.Skip(length, lines);

    /// <summary>A fault, placed at this position in the statement.</summary>
    public ModelException Place(ModelException fault, int position)
    {
        ReadOnlySpan<char> text = source.Ahead(length);
        int start = text[..position].LastIndexOf('\n') + 1, end = position + text[position..].IndexOfAny('\r', '\n');
        int line = source.Line + 1 + text[..position].Count('\n');
        return new Token(TokenKind.End, text[start..end].ToString(), line, position - start, 0).Place(fault, source.Name);
    }
}
