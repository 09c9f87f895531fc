namespace Bilevel.Formats;

/// <summary>A param's values by key; the key of a single value is empty.</summary>
internal sealed class Param(int indexCount)
{
    public int IndexCount => indexCount;

    public Dictionary<Key, Value> Values { get; } = [];
}

/// <summary>The params, sets and tables of a file. They share one space of names.</summary>
internal sealed class Definitions(Reading reading)
{
    public Lookalikes Lookalikes { get; } = new(reading);

    public Dictionary<string, Param> Params { get; } = [];

    /// <summary>A table is here too, as the set of its keys.</summary>
    public Dictionary<string, IndexSet> Sets { get; } = [];

    public Dictionary<string, DataTable> Tables { get; } = [];

    public bool IsEmpty => Params.Count + Sets.Count == 0;

    public IEnumerable<string> Names => Params.Keys.Concat(Sets.Keys);

    /// <summary>"param", "set" or "table"; null if the name is free.</summary>
    public string? KindOf(string name) =>
        Params.ContainsKey(name) ? "param" : Tables.ContainsKey(name) ? "table" : Sets.ContainsKey(name) ? "set" : null;

    /// <summary>The table and the column that <c>table.column</c> names, if it starts with a table's name.</summary>
    public (DataTable Table, string Column)? Split(string name)
    {
        for (int dot = name.IndexOf('.'); dot >= 0; dot = name.IndexOf('.', dot + 1))
        {
            if (Tables.TryGetValue(name[..dot], out DataTable? table))
            {
                return (table, name[(dot + 1)..]);
            }
        }

        return null;
    }
}
