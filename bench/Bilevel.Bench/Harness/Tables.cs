using System.Globalization;

namespace Bilevel.Bench.Harness;

/// <summary>Tables as text. A cell is a string, a number or null, and a string stays text wherever the table is opened.</summary>
internal static class Tables
{
    /// <summary>A Markdown table whose numbers are rounded for reading.</summary>
    public static string Markdown(object?[] header, IEnumerable<object?[]> rows) => string.Concat(
        from row in rows.Prepend([.. header.Select(_ => "---")]).Prepend(header)
        select $"| {string.Join(" | ", row.Select(MarkdownCell))} |\n");

    /// <summary>Tab-separated values with every digit.</summary>
    public static string Tsv(object?[] header, IEnumerable<object?[]> rows) =>
        string.Concat(rows.Prepend(header).Select(row => string.Join('\t', row.Select(TsvCell)) + "\n"));

    /// <summary>Three significant digits, or the whole number where that has more.</summary>
    public static string Rounded(double value) =>
        value.ToString(Math.Abs(value) >= 100 ? "F0" : "G3", CultureInfo.InvariantCulture);

    private static string MarkdownCell(object? cell) => cell switch
    {
        double value => Rounded(value),
        _ => string.Concat(Line(cell).Select(letter => "\\|<[*`".Contains(letter) ? $"\\{letter}" : $"{letter}")),
    };

    private static string TsvCell(object? cell) =>
        cell is string and ['=' or '+' or '-' or '@' or '"', ..] ? "'" + Line(cell) : Line(cell);

    private static string Line(object? cell) => FormattableString.Invariant($"{cell}").ReplaceLineEndings(" ").Replace('\t', ' ');
}
