using System.Runtime.CompilerServices;

namespace Bilevel.Formats;

/// <summary>Characters as word processors and other systems spell them, and users' text as messages show it.</summary>
internal static class Characters
{
    private const int LongestQuote = 80;

    /// <summary>White space of any kind, zero-width spaces and the end-of-file mark of DOS.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsBlank(char c) => c is not (> ' ' and < '\u007f') && (c == ' ' || IsRareBlank(c));

    /// <summary>The ASCII sign for a typographic or full-width one; any other character as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static char Plain(char c) => char.IsAscii(c) ? c : Transliterate(c);

    /// <summary>Users' text for a message: in quotes, cut short if long, and harmless to a terminal.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length > LongestQuote ? $"'{Printable(text[..LongestQuote])}...'" : $"'{Printable(text)}'";

    /// <summary>The start of a text, of at most this length, without half a character at its end.</summary>
    public static ReadOnlySpan<char> Cut(ReadOnlySpan<char> text, int length) =>
        text.Length <= length ? text : text[..(char.IsLowSurrogate(text[length]) ? length - 1 : length)];

    /// <summary>A user's text without the characters that steer a terminal or turn the text beside it around.</summary>
    public static string Harmless(string text) => string.Concat(text.Select(letter =>
        (char.IsControl(letter) && letter != '\n') || letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069')
            ? '\uFFFD'
            : letter));

    public static string Printable(ReadOnlySpan<char> text) =>
        new(Array.ConvertAll(text.ToArray(), c => c == '\t' ? ' ' : char.IsControl(c) ? '?' : c));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Is(this ReadOnlySpan<char> text, string keyword) =>
        text.Length == keyword.Length && text.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    public static bool IsAny(this ReadOnlySpan<char> text, params ReadOnlySpan<string> keywords)
    {
        foreach (string keyword in keywords)
        {
            if (text.Is(keyword))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsRareBlank(char c) => char.IsWhiteSpace(c) || c is '\u200b' or '\u2060' or '\ufeff' or '\u001a';

    private static char Transliterate(char c) => c switch
    {
        '\u2212' or (>= '\u2010' and <= '\u2015') or '\ufe63' => '-',
        '×' or '·' or '⋅' or '∗' => '*',
        '“' or '”' or '„' => '"',
        '≦' or '⩽' => '≤',
        '≧' or '⩾' => '≥',
        >= '\uff01' and <= '\uff5e' => (char)(c - 0xff01 + '!'),
        _ => c,
    };
}
