using System.Globalization;
using Bilevel.Formats;

namespace Bilevel.Api;

/// <summary>Writes tables of results as tidy CSV files: a column for each index, and one for the value.</summary>
internal static class TableFiles
{
    private const int LongestStem = 60;

    public static string[] Write(IReadOnlyList<ResultTable> tables, string folder, string?[] inUse)
    {
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception fault) when (AtomicFile.IsFileFault(fault))
        {
            throw new ModelException(
                $"The folder cannot be made: {fault.Message}", "Check the path and its permissions.", folder);
        }

        // Some file systems ignore case. All paths are checked before the first is written.
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        string[] paths = [.. tables.Select(table => OutputFile.Require(Path.Join(folder, $"{StemOf(table, taken)}.csv"), inUse))];
        foreach (var (table, path) in tables.Zip(paths))
        {
            object?[] header = [.. table.Indices, table.IsDual ? "dual" : "value"];
            CsvWriter.Write(
                path, table.Entries.Select(entry => (object?[])[.. entry.Keys.Select(Cell), entry.Value]).Prepend(header));
        }

        return paths;
    }

    // A key such as -1 is a number, and needs no guard against being taken for a formula.
    private static object Cell(string key) =>
        Number.TryParse(key, out Number number) && number.Value.ToString(CultureInfo.InvariantCulture) == key
            ? number.Value
            : key;

    private static string StemOf(ResultTable table, HashSet<string> taken)
    {
        string plain = string.Concat(table.Name.Take(LongestStem).Select(
            (letter, place) => char.IsLetterOrDigit(letter) || (letter == '.' && place > 0) ? letter : '_'));
        IEnumerable<string> numbered = Enumerable.Range(2, taken.Count + 1).Select(number => $"{plain}.{number}");
        return new[] { plain, table.IsDual ? $"{plain}.dual" : plain }.Concat(numbered).First(taken.Add);
    }
}
