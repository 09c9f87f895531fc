using System.Collections;

namespace Bilevel.Formats;

/// <summary>Columns or rows in order, which can be found by name without making a string.</summary>
internal sealed class NameTable<T> : IReadOnlyList<T>
    where T : FlatItem
{
    private readonly List<T> items = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> indices =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    public int Count => items.Count;

    public IEnumerable<string> Names => indices.Dictionary.Keys;

    public T this[int index] => items[index];

    /// <summary>Adds an item whose name is not taken, and gives its index.</summary>
    public int Add(T item)
    {
        indices.Dictionary.Add(item.Name, items.Count);
        items.Add(item);
        return items.Count - 1;
    }

    /// <summary>The index of this name, or -1.</summary>
    public int IndexOf(ReadOnlySpan<char> name) => indices.TryGetValue(name, out int index) ? index : -1;

    public bool Contains(ReadOnlySpan<char> name) => indices.ContainsKey(name);

    public string UnusedName(string wanted)
    {
        string name = wanted;
        for (int attempt = 2; Contains(name); attempt++)
        {
            name = $"{wanted}_{attempt}";
        }

        return name;
    }

    public IEnumerator<T> GetEnumerator() => items.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
