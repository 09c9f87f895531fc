namespace Bilevel.Formats;

/// <summary>
/// Watches for variables of an LP file that may be pieces of one name. <c>x-y</c> is a difference, but so is
/// <c>New-York</c>; what gives the second away is that <c>York</c> never stands alone.
/// </summary>
internal sealed class SplitNames(TextSource source)
{
    private readonly Dictionary<int, Token> onlyAfterHyphen = [];
    private bool hasUnclosedBracket;

    /// <summary>Takes note of the first mention of a variable.</summary>
    /// <exception cref="ModelException">It closes a bracket that another name opened.</exception>
    public void SeeNew(Token name, int column)
    {
        int unclosed = name.Text.Count('[') - name.Text.Count(']');
        hasUnclosedBracket |= unclosed > 0;
        if (unclosed < 0 && hasUnclosedBracket)
        {
            throw name.Place(
                new($"{Characters.Quote(name.Text)} closes a bracket that another name opened.", "Write names without spaces."),
                source.Name);
        }

        if (FollowsHyphen(name) && (Rest(name).IsEmpty || Characters.IsBlank(Rest(name)[0])))
        {
            onlyAfterHyphen[column] = name;
        }
    }

    public void SeeAgain(Token name, int column)
    {
        if (onlyAfterHyphen.Count > 0 && !FollowsHyphen(name) && !(Rest(name) is ['-', char next, ..] && char.IsLetter(next)))
        {
            onlyAfterHyphen.Remove(column);
        }
    }

    public void WarnOfPieces()
    {
        if (onlyAfterHyphen.Count > 0)
        {
            Token name = onlyAfterHyphen.MinBy(pair => pair.Key).Value;
            source.WarnOnce(
                "hyphen",
                $"{Characters.Quote(name.Text)} occurs only after a hyphen, which was read as a minus. "
                + "If it is part of a name, write '_' for the hyphen; if not, put spaces around the minus.",
                name.Line);
        }
    }

    private static ReadOnlySpan<char> Rest(Token name) => name.LineText.AsSpan(name.Start + name.Length);

    private static bool FollowsHyphen(Token name) => name.LineText.AsSpan(0, name.Start) is [.., char before, char sign]
        && Characters.Plain(sign) == '-' && (char.IsLetterOrDigit(before) || before is '_' or ']' or ')');
}
