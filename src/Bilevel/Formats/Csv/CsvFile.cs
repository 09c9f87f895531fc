using System.Text;
using nietras.SeparatedValues;

namespace Bilevel.Formats;

/// <summary>A line of a CSV file that is not empty, with its cells trimmed and out of their quotes.</summary>
internal sealed record CsvRow(int Line, string[] Cells)
{
    public int Filled => Cells.Count(cell => cell.Length > 0);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>
/// A CSV file as people save it. The columns that it is known to have tell which line is the header and what separates the
/// cells, so a title may stand above it. Totals and notes below the data are left out, with a warning.
/// </summary>
internal sealed record CsvFile(string Path, char Separator, CsvRow Header, List<CsvRow> Rows)
{
    // As spreadsheets and their users label a line that sums up the others.
    private static readonly string[] Totals =
    [
        "total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "gesamtsumme", "gesamtergebnis", "insgesamt",
        "mittelwert", "total general", "totale", "totale complessivo", "totaal", "eindtotaal", "summa", "totalt", "suma",
    ];

    private const int MostLinesAboveData = 100, RowsCompared = 10;

    /// <summary>
    /// Whether a program wrote it: with commas, decimal points, the header first, and nothing but data below that.
    /// </summary>
    public bool IsPlain { get; private init; }

    public static CsvFile ReadPlain(TextSource source, string[] known)
    {
        string text = Text(source);
        CsvFile file = Parse(text, ',', source.Name, isStrict: true).ToList() is [CsvRow header, .. var rows]
            && known.All(name => ColumnNames.Matches(header.Cells, name).Any())
            ? new(source.Name, ',', header, rows) { IsPlain = true }
            : throw NoHeader(text, source.Name, known);
        file.RequireColumns();
        return file;
    }

    public static CsvFile Read(TextSource source, string[] known, Reading reading)
    {
        var (path, text) = (source.Name, Text(source));
        var candidates =
            from separator in ",;\t|"
            let rows = Parse(text, separator, path).Take(MostLinesAboveData).ToList()
            from header in rows.Index()
            where known.All(name => ColumnNames.Matches(header.Item.Cells, name).Any())
            let below = rows.Skip(header.Index + 1).Take(RowsCompared)
            orderby header.Item.Filled > 1 descending,
                below.Count(row => row.Cells.Length == header.Item.Cells.Length) - below.Count() descending,
                header.Item.Filled descending
            select new CsvFile(path, separator, header.Item, []);
        CsvFile file = candidates.FirstOrDefault() ?? throw NoHeader(text, path, known);
        foreach (CsvRow row in Parse(text, file.Separator, path, isStrict: true).Where(row => row.Line > file.Header.Line))
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            if (!(row[0] is ['#', ' ', ..]) && !row.Cells.SequenceEqual(file.Header.Cells))
            {
                file.Rows.Add(row);
            }
        }

        file.DropFooter(reading);
        file.RequireColumns();
        if (file.Rows.Count == 0)
        {
            reading.Warn(path, file.Header.Line, "The table has no lines below its header, so every sum over it is 0.");
        }

        return file;
    }

    /// <summary>A fault of one cell.</summary>
    public ModelException Error(CsvRow row, int column, string problem, string remedy) =>
        new($"Column {column + 1} ({Characters.Quote(Header[column])}): {problem}", remedy, Path, row.Line);

    private static string Text(TextSource source)
    {
        var text = new StringBuilder();
        while (source.TryReadLine(out ReadOnlySpan<char> line))
        {
            if (text.Append(line).Append('\n').Length > ReaderLimits.TableCharacters)
            {
                throw source.Error(
                    $"The table is longer than the limit of {ReaderLimits.TableCharacters} characters.", "Shorten it.");
            }
        }

        return text.ToString();
    }

    // A quote counts only at the start of a cell. A file that has none there may use them as inches.
    private static IEnumerable<CsvRow> Parse(string text, char separator, string path, bool isStrict = false)
    {
        bool hasQuotes =
            text.StartsWith('"') || text.Contains("\n\"") || text.Contains($"{separator}\"") || text.Contains($"{separator} \"");
        var options = new SepReaderOptions(
            new Sep(separator))
        { HasHeader = false, DisableColCountCheck = true, DisableQuotesParsing = !hasQuotes };
        using SepReader reader = options.FromText(text);
        for (int line = 1; Next(reader, path, line) is CsvRow row; line += 1 + reader.Current.Span.Count('\n'))
        {
            if (isStrict && Array.Exists(row.Cells, cell => !IsQuoted(cell) && cell.AsSpan().ContainsAny('\n', separator)))
            {
                throw new ModelException(
                    "A double quote on this line is not closed.", "Put the cell in double quotes, and double each quote inside.",
                        path, row.Line);
            }

            CsvRow plain = row with { Cells = Array.ConvertAll(row.Cells, Unquoted) };
            if (plain.Filled > 0)
            {
                yield return plain;
            }
        }
    }

    private static CsvRow? Next(SepReader reader, string path, int line)
    {
        try
        {
            if (!reader.MoveNext())
            {
                return null;
            }
        }
        catch (NotSupportedException)
        {
            throw new ModelException(
                "A line of the table is too long, or a double quote is never closed.", "Check the quotes.", path, line);
        }

        SepReader.Row row = reader.Current;
        string[] cells = new string[row.ColCount];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = Trimmed(row[column].Span);
        }

        return new(line, cells);
    }

    private static bool IsQuoted(string cell) => cell is ['"', .., '"'];

    // Spreadsheets keep a cell as text with ="007".
    private static string Unquoted(string cell) =>
        (IsQuoted(cell) ? Trimmed(cell[1..^1].Replace("\"\"", "\"")) : cell) is var plain
        && plain.StartsWith('=') && IsQuoted(plain[1..]) ? plain[2..^1] : plain;

    private static string Trimmed(ReadOnlySpan<char> cell) => cell.Trim().Trim("\u200b\u2060\ufeff\u001a").Trim().ToString();

    private static ModelException NoHeader(string text, string path, string[] known)
    {
        CsvRow? likely =
            ",;\t|".SelectMany(separator => Parse(text, separator, path).Take(RowsCompared)).MaxBy(row => row.Filled);
        string missing = Array.Find(known, name => !ColumnNames.Matches(likely?.Cells ?? [], name).Any()) ?? known[0];
        return new(
            $"No header has the key column {Characters.Quote(missing)}.",
            Spelling.Suggest(
                missing, likely?.Cells ?? [], "Name the columns in a line above the data, as the model's 'table' does."),
            path,
            likely?.Line ?? 1);
    }

    private void DropFooter(Reading reading)
    {
        // Notes have one cell, and come after a gap.
        int notes = Rows.FindLastIndex(row => row.Filled > 1) + 1;
        bool hasNotes = notes > 0 && notes < Rows.Count && Rows[notes].Line > Rows[notes - 1].Line + 1
            && Rows[notes..].TrueForAll(row => Rows[notes - 1].Cells.Length > 1 && row.Cells.Any(cell => cell.Contains(' ')));
        int end = hasNotes ? notes : Rows.Count;
        bool hasTotal = end > 1 && Array.Find(Rows[end - 1].Cells, cell => cell.Length > 0).AsSpan().TrimEnd(':')
            .IsAny(Totals);
        end -= hasTotal ? 1 : 0;
        if (end < Rows.Count)
        {
            reading.Warn(Path, Rows[end].Line,
                $"This line and all below it were taken for {(hasTotal ? "a total" : "notes")} and left out.");
            Rows.RemoveRange(end, Rows.Count - end);
        }
    }

    private void RequireColumns()
    {
        if (Rows.Find(row => row.Cells.Skip(Header.Cells.Length).Any(cell => cell.Length > 0)) is CsvRow wide)
        {
            throw new ModelException(
                $"This line has {wide.Cells.Length} cells, but the header has {Header.Cells.Length}.",
                "Put a cell that holds the separator, such as a number with a decimal comma, in double quotes.",
                Path,
                wide.Line);
        }
    }
}
