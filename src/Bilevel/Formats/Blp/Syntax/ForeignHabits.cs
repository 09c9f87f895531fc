namespace Bilevel.Formats;

/// <summary>
/// Remedies for a statement that failed because it is written as in AMPL, GAMS, JuMP or a programming language.
/// </summary>
internal static class ForeignHabits
{
    /// <summary>Null if no such habit shows in the tokens.</summary>
    public static string? RemedyFor(List<Token> tokens, BlpStatementKind kind)
    {
        if (tokens[0].Is("subject", "s.t.", "st") && tokens.Count > 2 && tokens[1].IsName)
        {
            return "Leave out 'subject to'. A row is 'name: x + y <= 4'.";
        }

        if (kind == BlpStatementKind.Objective && tokens.Count > 3 && tokens[1].IsName && tokens[2].Kind == TokenKind.Colon)
        {
            return $"An objective has no name. Write '{tokens[0].Text}' and then its terms.";
        }

        for (int place = 0; place + 1 < tokens.Count; place++)
        {
            Token token = tokens[place];
            ReadOnlySpan<char> next = tokens[place + 1].Text;
            if (token.Text is "/" && next is "/")
            {
                return "A comment starts with #.";
            }

            if (token.Is("sum") && next is "{")
            {
                return "Write a sum as 'sum(x[t] for t in hours)'.";
            }

            if (place == 1 && kind == BlpStatementKind.Declaration && next is "{" or "(")
            {
                return "Indices stand in square brackets, as in 'var x[t in hours]'.";
            }
        }

        return null;
    }
}
