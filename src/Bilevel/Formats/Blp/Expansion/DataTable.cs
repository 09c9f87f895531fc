namespace Bilevel.Formats;

/// <summary>
/// A table of a model: the ordered set of its keys, and its cells. A cell is only read when the model asks for it, so a column
/// of remarks does no harm.
/// <para>
/// 1,234 and 1.234 may each be either of two numbers. The other numbers of the column decide, and then those of the table. With
/// none that does, a point is a decimal point unless semicolons separate the cells. What is left is refused.
/// </para>
/// </summary>
internal sealed class DataTable
{
    private readonly CsvFile file;
    private readonly Lookalikes lookalikes;
    private readonly int[] keyColumns;
    private readonly Column?[] columns;
    private (int Row, int Column) last = (-1, -1);

    public DataTable(CsvFile file, string[] keys, Lookalikes lookalikes)
    {
        this.lookalikes = lookalikes;
        (this.file, columns, Keys) = (file, new Column?[file.Header.Cells.Length], new(keys));
        keyColumns = Array.ConvertAll(keys, key => ColumnOf(key, fault => fault.At(file.Path, file.Header.Line)));
        foreach (var (row, line) in file.Rows.Index())
        {
            Key key = new(Array.ConvertAll(keyColumns, column => KeyPart(row, column)));
            if (!Keys.TryAdd(key))
            {
                throw file.Error(
                    line,
                    keyColumns[0],
                    $"The key {key} is repeated from line {file.Rows[Keys.PositionOf(key)].Line}.",
                    "Keep one line, or list more key columns in the model's 'table'.");
            }
        }
    }

    public IndexSet Keys { get; }

    /// <param name="name">The column, as the model spells it.</param>
    /// <param name="place">Says where it was asked for.</param>
    public int ColumnOf(string name, Func<ModelException, ModelException> place)
    {
        string[] titles = file.Header.Cells;
        string header = $"The header at {file.Path}:{file.Header.Line}", quoted = Characters.Quote(name);
        return ColumnNames.Matches(titles, name).ToArray() switch
        {
            [int only] => only,
            [] => throw place(new(
                $"{header} has no column {quoted}.",
                Spelling.Suggest(
                    name, titles, $"It has {string.Join(", ", titles.Take(20).Select(title => Characters.Quote(title)))}."))),
            var all =>
                throw place(new($"{header} has {quoted} in columns {all[0] + 1} and {all[1] + 1}.", "Rename one of them.")),
        };
    }

    public Value Cell(int row, int column)
    {
        last = (row, column);
        return (columns[column] ??= new(this, column)).Read(row);
    }

    public ModelException MissingKey(Key key) => new(
        $"{file.Path} has no line with the key {key} in column {string.Join(" and ", keyColumns.Select(column => column + 1))}, "
        + $"among lines {file.Header.Line + 1} to {file.Rows.LastOrDefault(file.Header).Line}.",
        (Keys.Count > 0 ? $"Its first key is {Keys[0]}. " : "") + "Add the line, or leave the case out with a condition.");

    /// <summary>If this very string came from one of the cells: the fault of using it as a number.</summary>
    public ModelException? FaultOfText(string text) => columns
        .Select((column, index) => (Row: column?.RowOf(text) ?? -1, Column: index)).Prepend(last)
        .Where(cell => cell.Row >= 0 && ReferenceEquals(Cell(cell.Row, cell.Column).Text, text))
        .Select(cell => file.Error(
            file.Rows[cell.Row],
            cell.Column,
            text == "" ? "The cell is empty, where a number belongs." : $"{Characters.Quote(text)} is no number.",
            "Write a number, without a unit."))
        .FirstOrDefault();

    private Value KeyPart(int row, int column) => file.Rows[row][column] != ""
        ? Cell(row, column)
        : throw file.Error(file.Rows[row], column, "The key is missing.", "Fill it in on every line, or remove the line.");

    private char[] MarksIn(IEnumerable<int> within) =>
        [.. within.SelectMany(column => file.Rows.Select(row => CellNumber.Of(row[column]).Mark)).OfType<char>().Distinct()];

    private sealed class Column(DataTable table, int index)
    {
        private readonly CsvFile file = table.file;
        private readonly Value?[] values = new Value?[table.file.Rows.Count];
        private readonly Lazy<bool?> isDayFirst = new(() => Moments.IsDayFirst(table.file.Rows.Select(row => row[index])));
        private readonly Lazy<bool> hasTimes = new(() => table.file.Rows.Exists(
            row => (Moments.Spell(row[index], true) ?? Moments.Spell(row[index], false)) is string moment
                && Moments.DayOf(moment) is null));

        private char[] Marks =>
            field ??= table.MarksIn([index]) is [_, ..] own ? own : table.MarksIn(Enumerable.Range(0, table.columns.Length));

        public Value Read(int row) =>
            values[row] ??= table.lookalikes.See(Interpret(file.Rows[row]), file.Path, file.Rows[row].Line);

        public int RowOf(string text) => Array.FindIndex(values, value => ReferenceEquals(value?.Text, text));

        private Value Interpret(CsvRow row)
        {
            string cell = row[index];
            if (file.IsPlain)
            {
                return Number.TryParse(cell, out Number plain)
                    || (cell is "inf" or "-inf" && Numerals.TryParseBound(cell, out plain))
                    ? new(plain)
                    : new(0, AsText(cell));
            }

            CellNumber number = CellNumber.Of(cell);
            if (!number.IsAmbiguous)
            {
                return (number.WithPoint ?? number.WithComma) is Number only ? new(only) : new(0, AsText(cell));
            }

            bool isPlain = cell.Contains('.') && file.Separator != ';';
            return Marks switch
            {
                ['.'] => new(number.WithPoint!.Value),
                [] when isPlain => new(number.WithPoint!.Value),
                [','] when !isPlain || table.MarksIn([index]) is [_] => new(number.WithComma!.Value),
                _ => throw file.Error(
                    row,
                    index,
                    $"{Characters.Quote(cell)} may be {number.WithPoint} or {number.WithComma}, and nothing tells which.",
                    "Leave out a thousands separator, or write one more decimal."),
            };
        }

        // A spreadsheet may leave out midnight among hours, or add it to days.
        private string AsText(string cell)
        {
            string? moment =
                Moments.Spell(cell, isDayFirst: null) ?? (Moments.Spell(cell, true) ?? Moments.Spell(cell, false)) switch
                {
                    not null when isDayFirst.Value is bool order => Moments.Spell(cell, order),
                    _ => null,
                };
            return moment is null ? cell.ReplaceLineEndings(" ").Replace('\t', ' ').Replace('\u00a0', ' ')
                : Moments.DayOf(moment) is not string day ? moment
                : hasTimes.Value ? $"{day} 00:00" : day;
        }
    }
}
