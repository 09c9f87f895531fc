namespace Bilevel.Formats;

/// <summary>RHS, RANGES and BOUNDS may each hold several named sets, of which the first counts.</summary>
internal sealed class MpsSet(string section, TextSource source)
{
    private string? first;

    public bool Includes(ReadOnlySpan<char> name)
    {
        first ??= name.ToString();
        if (name.Is(first))
        {
            return true;
        }

        source.WarnOnce(
            section,
            $"{section} has a second set, {Characters.Quote(name)}. Only the first was read; some readers merge them.");
        return false;
    }
}
