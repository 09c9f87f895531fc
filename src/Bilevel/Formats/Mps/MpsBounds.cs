namespace Bilevel.Formats;

/// <summary>The BOUNDS section of an MPS file, and the bounds of the columns that it leaves out.</summary>
internal sealed class MpsBounds(FlatProgram program, TextSource source)
{
    private readonly MpsSet set = new("BOUNDS", source);
    private readonly HashSet<int> hasLower = [];
    private readonly HashSet<int> hasUpper = [];

    /// <summary>Reads a type, perhaps the name of a set, a column, and perhaps a number.</summary>
    public void Read(Fields fields)
    {
        ReadOnlySpan<char> type = fields[0];
        bool needsValue = type.IsAny("UP", "LO", "FX", "UI", "LI");
        if (!needsValue && !type.IsAny("FR", "MI", "PL", "BV"))
        {
            throw type.IsAny("SC", "SI")
                ? source.Error(
                    $"The bound type {type} makes a variable semi-continuous, which is not supported.",
                    "Model it with a binary variable.")
                : source.Error($"{Characters.Quote(type)} is no type of bound.", "Write UP, LO, FX, FR, MI, PL, BV, LI or UI.");
        }

        bool hasSet = fields.Count == 4 || (fields.Count == 3 && NamesSet(fields, needsValue));
        int place = hasSet ? 2 : 1;
        if (fields.Count > 4 || (needsValue && fields.Count != place + 2))
        {
            throw source.Error(
                "This line of BOUNDS has the wrong number of fields.", "Write a type, the set's name, a column and a number.");
        }

        if (hasSet && !set.Includes(fields[1]))
        {
            return;
        }

        int column = program.Columns.IndexOf(fields[place]);
        if (column < 0)
        {
            throw source.Error(
                $"There is no column named {Characters.Quote(fields[place])}.",
                Spelling.Suggest(fields[place], program.Columns.Names, "List each column in COLUMNS."));
        }

        Apply(type, column, fields.Count > place + 1 ? source.ReadBound(fields[place + 1]) : 1);
    }

    /// <summary>Settles the two cases on which readers differ, both as CoinMpsIO and so MibS do.</summary>
    public void Finish()
    {
        for (int index = 0; index < program.Columns.Count; index++)
        {
            FlatColumn column = program.Columns[index];
            if (column.IsInteger && !hasLower.Contains(index) && !hasUpper.Contains(index))
            {
                column.Upper = 1;
                Warn(
                    "binary",
                    column,
                    "is integer with no bounds. Such columns were read as binary; some readers give them no upper bound.");
            }
            else if (column.Upper.Value < 0 && !hasLower.Contains(index))
            {
                column.Lower = double.NegativeInfinity;
                Warn(
                    "negative",
                    column,
                    "has a negative upper bound and no lower. Such columns were given none; some readers keep 0.");
            }
        }
    }

    // Three fields are "UP x 4" or "BV x 1" without a set, and "FR BND x" with one.
    private bool NamesSet(Fields fields, bool needsValue) => needsValue
        ? !program.Columns.Contains(fields[1]) && program.Columns.Contains(fields[2])
        : !program.Columns.Contains(fields[1]) || program.Columns.Contains(fields[2]);

    private void Apply(ReadOnlySpan<char> type, int index, Number value)
    {
        FlatColumn column = program.Columns[index];
        column.Line = source.Line;
        column.IsInteger |= type.IsAny("BV", "LI", "UI");
        if (type.Is("BV") && value.Value != 1)
        {
            Warn(
                "value",
                column,
                $"has a BV bound with the value {value}. Such values were ignored and the columns read as binary.");
        }

        if (!type.IsAny("UP", "UI", "PL"))
        {
            Number lower = type.IsAny("FR", "MI") ? double.NegativeInfinity : type.Is("BV") ? 0 : value;
            column.Lower = Replace(column, column.Lower, lower, isFirst: hasLower.Add(index));
        }

        if (!type.IsAny("LO", "LI", "MI"))
        {
            Number upper = type.IsAny("FR", "PL") ? double.PositiveInfinity : type.Is("BV") ? 1 : value;
            column.Upper = Replace(column, column.Upper, upper, isFirst: hasUpper.Add(index));
        }
    }

    private Number Replace(FlatColumn column, Number earlier, Number later, bool isFirst)
    {
        if (!isFirst && earlier != later)
        {
            Warn("twice", column, "is given the same bound twice. The later value was taken; some readers keep the first.");
        }

        return later;
    }

    private void Warn(string kind, FlatColumn column, string message) =>
        source.WarnOnce(kind, $"Column {Characters.Quote(column.Name)} {message}", column.Line);
}
