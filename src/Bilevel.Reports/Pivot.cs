using System.Globalization;

namespace Bilevel.Reports;

/// <summary>The entries of a table that differ only in the index along which it is laid out.</summary>
/// <param name="Keys">The other indices' values.</param>
/// <param name="Values">By place on the axis; null where the model has no such entry.</param>
internal sealed record Series(string[] Keys, double?[] Values)
{
    public string Label => string.Join(", ", Keys);

    public bool IsZero => Array.TrueForAll(Values, value => value is null or 0);
}

/// <summary>A table of results laid out along one index: time if it has one, and otherwise the one with the most keys.</summary>
internal sealed class Pivot
{
    private static readonly string[] TimeWords =
        ["t", "h", "time", "timestamp", "datetime", "date", "hour", "period", "step", "slot", "interval", "day", "week", "month",
            "year"];

    private readonly int axis;

    public Pivot(ResultTable table, ResultEntry[] entries)
    {
        (Table, Entries) = (table, entries);
        int[] places = [.. Enumerable.Range(0, table.Indices.Count)];
        string[][] keys = Array.ConvertAll(places, place => entries.Select(entry => entry.Keys[place]).Distinct().ToArray());
        axis = places.Reverse()
            .MaxBy(place => (keys[place].Length > 1 && IsTime(table.Indices[place], keys[place]), keys[place].Length));
        IsOverTime = IsTime(table.Indices[axis], keys[axis]);
        int[] others = Array.FindAll(places, place => place != axis);
        Others = Array.ConvertAll(others, place => table.Indices[place]);
        SeriesCount = Groups.Count();

        // The model's order shows only in a series that has every key.
        Axis = Groups.FirstOrDefault(group => group.Count() == keys[axis].Length) is { } whole
            ? [.. whole.Select(entry => entry.Keys[axis])]
            : IsOverTime ? [.. keys[axis].OrderBy(NumberOf)
                .ThenBy(key => key.Contains(':') || key.Contains('-') ? key : "", StringComparer.Ordinal)]
            : keys[axis];
        FollowerIndex = Array.FindIndex(others, place => keys[place].Length > 1
            && entries.DistinctBy(entry => entry.Level).Count() == keys[place].Length
            && entries.DistinctBy(entry => (entry.Level, entry.Keys[place])).Count() == keys[place].Length);
    }

    public ResultTable Table { get; }

    /// <summary>The part of the table that is laid out.</summary>
    public ResultEntry[] Entries { get; }

    /// <summary>As the model spells it: <c>run</c>, or <c>dual(balance)</c>.</summary>
    public string Name => Table.IsDual ? $"dual({Table.Name})" : Table.Name;

    public string AxisName => Table.Indices[axis];

    /// <summary>The keys along the axis, in the model's order.</summary>
    public string[] Axis { get; }

    public bool IsOverTime { get; }

    /// <summary>The names of the other indices.</summary>
    public string[] Others { get; }

    /// <summary>Which of the other indices tells the followers apart, as scenarios do; -1 if none does.</summary>
    public int FollowerIndex { get; }

    public int SeriesCount { get; }

    public bool IsZero => Array.TrueForAll(Entries, entry => entry.Value == 0);

    /// <summary>They are made as they are asked for, since a sparse table may have far more cells than entries.</summary>
    public IEnumerable<Series> Series
    {
        get
        {
            var places = Axis.Index().ToDictionary(key => key.Item, key => key.Index);
            foreach (var group in Groups)
            {
                double?[] values = new double?[Axis.Length];
                group.ToList().ForEach(entry => values[places[entry.Keys[axis]]] = entry.Value);
                yield return new([.. OtherKeys(group.First())], values);
            }
        }
    }

    private IEnumerable<IGrouping<string, ResultEntry>> Groups => Entries.GroupBy(entry => string.Join('\n', OtherKeys(entry)));

    public static double? NumberOf(string key) =>
        double.TryParse(key, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;

    // A time is known by its name, or by keys such as 18:00 and 2026-01-31.
    private static bool IsTime(string heading, string[] keys) =>
        TimeWords.Any(word => heading.Equals(word, StringComparison.OrdinalIgnoreCase)
            || heading.Equals($"{word}s", StringComparison.OrdinalIgnoreCase))
        || Array.TrueForAll(
            keys, key => char.IsAsciiDigit(key.FirstOrDefault()) && (key.IndexOf(':') == 2 || key.IndexOf('-') == 4));

    private IEnumerable<string> OtherKeys(ResultEntry entry) => entry.Keys.Where((_, place) => place != axis);
}
