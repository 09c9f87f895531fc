namespace Bilevel.Formats;

/// <summary>Finds a model's name for a column among the titles of a header.</summary>
internal static class ColumnNames
{
    private static readonly Func<string, string>[] Spellings =
    [
        title => title,
        title => title.ToUpperInvariant(),
        Letters,
        title => Letters(title.Split('(', '[')[0]),
    ];

    /// <summary>
    /// The columns that match in the strictest way that any does: exactly, in any case, by letters and digits alone, or without
    /// a unit in brackets. So <c>max_size</c> finds "Max size (MW)".
    /// </summary>
    public static IEnumerable<int> Matches(string[] titles, string name) => Spellings
        .Select(spell =>
            Enumerable.Range(0, titles.Length).Where(column => spell(name) != "" && spell(titles[column]) == spell(name)))
        .FirstOrDefault(found => found.Any()) ?? [];

    private static string Letters(string title) =>
        string.Concat(title.Where(char.IsLetterOrDigit)).ToUpperInvariant();
}
