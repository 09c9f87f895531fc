using Bilevel.Modeling;

namespace Bilevel;

/// <summary>One line of a <see cref="ResultTable"/>.</summary>
public sealed class ResultEntry
{
    internal ResultEntry(string name, string[] keys, Level level, double value) =>
        (Name, Keys, Level, Value) = (name, keys, level, value);

    /// <summary>The full name of the variable or row, such as <c>run[coal,3]</c>.</summary>
    public string Name { get; }

    /// <summary>The value of each index.</summary>
    public IReadOnlyList<string> Keys { get; }

    /// <summary>Whose variable or row it is.</summary>
    public Level Level { get; }

    /// <summary>The variable's value, or the row's dual.</summary>
    public double Value { get; }
}

/// <summary>The values of one indexed variable, or the duals of one indexed row, in the model's order.</summary>
public sealed class ResultTable
{
    private ResultTable(string name, bool isDual, string[] indices, ResultEntry[] entries) =>
        (Name, IsDual, Indices, Entries) = (name, isDual, indices, entries);

    /// <summary>The name without its indices, such as <c>run</c>.</summary>
    public string Name { get; }

    /// <summary>Whether the values are the duals of rows.</summary>
    public bool IsDual { get; }

    /// <summary>What each index is called: its key column, its set, or else <c>index1</c> and so on. No two are alike.</summary>
    public IReadOnlyList<string> Indices { get; }

    /// <summary>A line for each combination of keys that exists.</summary>
    public IReadOnlyList<ResultEntry> Entries { get; }

    internal static ResultTable[] Of(Model model, Point point, HashSet<Level> withoutDuals) =>
    [
        .. Group(model, isDual: false, model.Variables.Zip(point.Values, (own, value) => (own.Name, own.Level, value))),
        .. Group(model, isDual: true, model.Rows.Zip(point.Duals, (row, dual) => (row.Name, row.Level, dual))
            .Where(row => !row.Level.IsLeader && !withoutDuals.Contains(row.Level))),
    ];

    private static IEnumerable<ResultTable> Group(
        Model model, bool isDual, IEnumerable<(string Name, Level Level, double Value)> all) =>
        from item in all
        let name = IndexedName.Parse(item.Name)
        where name is not null
        group new ResultEntry(item.Name, name.Keys, item.Level, item.Value + 0.0) by (name.Stem, name.Keys.Length) into entries
        select new ResultTable(
            entries.Key.Stem, isDual, Headings(model, isDual, entries.Key.Stem, entries.Key.Length), [.. entries]);

    private static string[] Headings(Model model, bool isDual, string stem, int count)
    {
        string?[]? known = model.IndexHeadings(isDual).GetValueOrDefault(stem);
        HashSet<string> taken = new(["value", "dual"], StringComparer.OrdinalIgnoreCase);
        return [.. Enumerable.Range(0, count).Select(place =>
        {
            string heading = (known?.Length == count ? known[place] : null) ?? $"index{place + 1}";
            while (!taken.Add(heading))
            {
                heading += place + 1;
            }

            return heading;
        })];
    }
}
