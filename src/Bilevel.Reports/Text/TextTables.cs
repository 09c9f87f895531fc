using System.Text;
using Bilevel.Formats;

namespace Bilevel.Reports;

/// <summary>
/// Indexed values for the console. Tables along the same index stand side by side, with a column for each series.
/// </summary>
internal static class TextTables
{
    private const int Width = 100, MostLines = 26, MostColumns = 12, LongestCell = 24;

    /// <summary>Tells whether something was left out.</summary>
    public static bool Append(StringBuilder text, Pivot[] pivots)
    {
        bool isCut = false;
        foreach (var alike in pivots.Where(pivot => !pivot.IsZero).GroupBy(pivot => pivot.AxisName))
        {
            isCut |= Append(text, alike.Key, [.. alike]);
        }

        if (Array.FindAll(pivots, pivot => pivot.IsZero) is [_, ..] zeros)
        {
            text.AppendLine().AppendLine($"  All 0: {string.Join(", ", zeros.Select(pivot => Cut(pivot.Name)))}");
        }

        return isCut;
    }

    private static bool Append(StringBuilder text, string heading, Pivot[] pivots)
    {
        string[] keys = [.. pivots.OrderByDescending(pivot => pivot.Axis.Length).SelectMany(pivot => pivot.Axis).Distinct()];
        string[] shown = keys.Length <= MostLines ? keys : keys[..(MostLines - 2)];
        int depth = 1 + pivots.Max(pivot => pivot.Others.Length);
        Column axis = new("", [.. Enumerable.Repeat("", depth - 1), Cut(heading), .. shown.Select(Cut)]);
        List<Column> columns = [];
        List<string> notes = keys.Length > shown.Length ? [$"{keys.Length - shown.Length} more lines"] : [];
        foreach (Pivot pivot in pivots)
        {
            int[] places = Array.ConvertAll(shown, key => Array.IndexOf(pivot.Axis, key));
            Series[] series = [.. pivot.Series.Where(one => pivot.SeriesCount <= MostColumns || !one.IsZero).Take(MostColumns)];
            columns.AddRange(series.Select(one => new Column(
                Cut(pivot.Name),
                [
                    .. Enumerable.Repeat("", depth - 1 - one.Keys.Length), "", .. one.Keys.Select(Cut),
                    .. places.Select(place => place >= 0 && one.Values[place] is double value ? Words.Short(value) : ""),
                ])
            { TitleLine = depth - 1 - one.Keys.Length }));
            notes.AddRange(pivot.SeriesCount > series.Length
                ? [$"{pivot.SeriesCount - series.Length} more columns of {Cut(pivot.Name)}"]
                : []);
        }

        for (int next = 0; next < columns.Count;)
        {
            next = AppendBlock(text.AppendLine(), axis, columns, next);
        }

        text.Append(notes.Count > 0 ? $"  and {string.Join(", ", notes)}{Environment.NewLine}" : "");
        return notes.Count > 0;
    }

    // Writes as many columns as fit, and returns the first that does not. A name stands over the first of its columns.
    private static int AppendBlock(StringBuilder text, Column axis, List<Column> columns, int first)
    {
        List<string[]> block = [Padded(axis.Cells, isLeft: true)];
        int next = first;
        for (; next < columns.Count; next++)
        {
            string[] cells = [.. columns[next].Cells];
            cells[columns[next].TitleLine] = next == first || columns[next].Title != columns[next - 1].Title
                ? columns[next].Title
                : "";
            cells = Padded(cells, isLeft: false);
            if (next > first && block.Sum(column => column[0].Length) + cells[0].Length > Width)
            {
                break;
            }

            block.Add(cells);
        }

        for (int line = 0; line < axis.Cells.Length; line++)
        {
            string joined = string.Concat(block.Select(column => column[line])).TrimEnd();
            text.Append(joined == "" ? "" : joined + Environment.NewLine);
        }

        return next;
    }

    private static string[] Padded(string[] cells, bool isLeft) => cells.Max(cell => cell.Length) is var width && isLeft
        ? Array.ConvertAll(cells, cell => "  " + cell.PadRight(width))
        : Array.ConvertAll(cells, cell => "  " + cell.PadLeft(width));

    private static string Cut(string text) =>
        Characters.Harmless(text.Length <= LongestCell ? text : $"{Characters.Cut(text, LongestCell - 3)}...");

    private sealed record Column(string Title, string[] Cells)
    {
        public int TitleLine { get; init; }
    }
}
