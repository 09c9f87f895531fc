using System.Text.RegularExpressions;

namespace Bilevel.Formats;

/// <summary>
/// Warns of two texts that were probably meant to be one. Texts are compared exactly, so a plant at the bus "South" would
/// otherwise drop out of the balance of "south" in silence.
/// </summary>
internal sealed partial class Lookalikes(Reading reading)
{
    private const int MostWarnings = 10;

    private readonly HashSet<string> seen = [];
    private readonly Dictionary<string, (string Text, string File, int Line)> firstByLook = [];
    private int warnings;

    /// <summary>Is shown each text that the model uses, and gives it back.</summary>
    public Value See(Value value, string file, int line)
    {
        if (value.Text is string { Length: > 1 } text && seen.Add(text) && !firstByLook.TryAdd(Look(text), (text, file, line))
            && ++warnings <= MostWarnings)
        {
            var first = firstByLook[Look(text)];
            reading.Warn(
                file,
                line,
                $"{value} is not the same text as {Characters.Quote(first.Text)} at {first.File}:{first.Line}. "
                + "If they mean the same, spell them alike.");
        }

        return value;
    }

    /// <summary>The same for a text in the model's own file.</summary>
    public Value SeeInModel(Value value, string file, int line)
    {
        if (Moments.IsTime(value.Text) && !seen.Any(Moments.IsTime) && seen.FirstOrDefault(Moments.HasDate) is string dated)
        {
            reading.Warn(file, line, $"{value} has no date, so it equals no key such as {Characters.Quote(dated)}.");
        }

        return See(value, file, line);
    }

    private static string Look(string text) =>
        Accented().Replace(string.Concat(text.Select(Characters.Plain)).TrimEnd('.').Replace(" ", ""), "?").ToUpperInvariant();

    // An accent may be part of its letter or follow it, and the tool carries no tables to tell that the two are the same.
    [GeneratedRegex(@"[a-zA-Z\u00c0-\u024f]\p{Mn}+|[\u00c0-\u024f\u1e00-\u1eff]")]
    private static partial Regex Accented();
}
