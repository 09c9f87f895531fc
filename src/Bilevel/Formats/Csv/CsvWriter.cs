using System.Globalization;

namespace Bilevel.Formats;

/// <summary>Comma-separated values (RFC 4180) in which no text can act as a formula.</summary>
internal static class CsvWriter
{
    public static void Write(string path, IEnumerable<object?[]> rows) => OutputFile.WriteText(path, writer =>
    {
        // Excel takes a file without the byte order mark for a legacy encoding.
        writer.Write('\uFEFF');
        foreach (object?[] row in rows)
        {
            writer.Write(string.Join(',', row.Select(Cell)) + "\r\n");
        }
    });

    private static string? Cell(object? value) =>
        value is string text ? Quote(text) : Convert.ToString(value, CultureInfo.InvariantCulture);

    // Where the list separator is a semicolon, a spreadsheet starts a new cell after each, quotes or not.
    private static string Quote(string text) =>
        $"\"{string.Join(';', Plain(text).Split(';').Select(Defuse)).Replace("\"", "\"\"")}\"";

    private static string Plain(string text) => Characters.Harmless(text.ReplaceLineEndings(" "));

    private static string Defuse(string text) =>
        text.TrimStart().TrimStart('"', ' ') is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..] ? $"'{text}" : text;
}
