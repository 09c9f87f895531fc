namespace Bilevel.Formats;

/// <summary>
/// Where a name of an LP file ends. The format ends it at any operator, but modelling tools put their users' indices into
/// names unchanged, as in <c>ship[New-York]</c>.
/// </summary>
internal static class LpNames
{
    // No format allows more. It also keeps the search for a closing bracket or a colon from taking quadratic time.
    private const int LongestWithOperator = 255;

    /// <summary>The length of the name that starts the text, up to a blank or an operator.</summary>
    public static int MeasurePlain(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (length < text.Length
            && (char.IsAsciiLetterOrDigit(text[length]) || !(EndsWord(text[length]) || IsOperator(text[length]))))
        {
            length++;
        }

        return length;
    }

    /// <summary>
    /// The length of a name that goes on past its plain part, where it cannot be algebra: operators within its brackets, and
    /// hyphens before the colon of a label.
    /// </summary>
    public static int Extend(ReadOnlySpan<char> text, int plain)
    {
        if (plain == text.Length || EndsWord(text[plain]) || text[0] == '(')
        {
            return plain;
        }

        var (length, depth, hasHyphen) = (plain, 0, false);
        for (int k = 0; k < Math.Min(text.Length, LongestWithOperator + 1) && !EndsWord(text[k]); k++)
        {
            char c = Characters.Plain(text[k]);
            if (depth == 0 && IsOperator(c) && c != '-')
            {
                return c == ':' ? k : length;
            }

            hasHyphen |= depth == 0 && c == '-';
            depth += c is '[' or '(' or '{' ? 1 : c is ']' or ')' or '}' && depth > 0 ? -1 : 0;
            length = depth == 0 && !hasHyphen ? Math.Max(length, k + 1) : length;
        }

        return length;
    }

    private static bool EndsWord(char c) => Characters.IsBlank(c) || Characters.Plain(c) == '\\';

    private static bool IsOperator(char c) =>
        Characters.Plain(c) is '+' or '-' or '*' or '^' or '<' or '>' or '=' or '≤' or '≥' or ':';
}
