using System.Text.RegularExpressions;

namespace Bilevel.Modeling;

/// <summary>
/// A name such as <c>run[wet,coal,3]</c>, taken apart. A key with a comma or a bracket stands in single quotes.
/// </summary>
internal sealed partial record IndexedName(string Stem, string[] Keys)
{
    public static string Quote(string key) =>
        key is "" or ['\'', ..] || key.AsSpan().ContainsAny(",[]") ? $"'{key.Replace("'", "''")}'" : key;

    /// <summary>Null for a name without indices.</summary>
    public static IndexedName? Parse(string name) => name is [.., ']'] && Pattern().Match(name) is { Success: true } match
        ? new(match.Groups["stem"].Value, [.. match.Groups["key"].Captures.Select(key => Unquote(key.Value))])
        : null;

    private static string Unquote(string key) => key[0] == '\'' ? key[1..^1].Replace("''", "'") : key;

    [GeneratedRegex(@"^(?<stem>[^\[]+)\[(?:(?<key>(?>'(?:[^']|'')*')|(?>[^',\[\]][^,\[\]]*))(?:,(?!\]\z)|\]\z))+\z")]
    private static partial Regex Pattern();
}
