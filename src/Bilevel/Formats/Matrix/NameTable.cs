using System.Collections;
using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>Columns or rows in order, which can be found by name without making a string.</summary>
internal sealed class NameTable<T> : IReadOnlyList<T>
    where T : FlatItem
{
    private readonly List<T> items = [];
    private readonly NameIndex indices = new();

    public int Count => items.Count;

    public IEnumerable<string> Names => indices.Names;

    public T this[int index] => items[index];

    /// <summary>Adds an item whose name is not taken, and gives its index.</summary>
    public int Add(T item)
    {
        items.Add(indices.TryAdd(item.Name) ? item : throw new ArgumentException("The name is taken.", nameof(item)));
        return items.Count - 1;
    }

    /// <summary>The index of this name, or -1.</summary>
    public int IndexOf(ReadOnlySpan<char> name) => indices.IndexOf(name);

    public bool Contains(ReadOnlySpan<char> name) => IndexOf(name) >= 0;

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
