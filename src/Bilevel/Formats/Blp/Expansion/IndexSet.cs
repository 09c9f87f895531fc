namespace Bilevel.Formats;

/// <summary>An ordered set of keys of one length.</summary>
/// <param name="headings">By place in a key: what it is called in a table of results, if anything.</param>
internal sealed class IndexSet(string?[] headings)
{
    private readonly List<Key> members = [];
    private readonly Dictionary<Key, int> positions = [];

    // By the places that are given, as bits, and their values: the members that have them.
    private readonly Dictionary<int, Dictionary<Key, List<int>>> slices = [];

    public string?[] Headings { get; set; } = headings;

    public int Count => members.Count;

    public Key this[int position] => members[position];

    /// <summary>False if the key is a member already.</summary>
    public bool TryAdd(Key key)
    {
        bool isNew = positions.TryAdd(key, members.Count);
        if (isNew)
        {
            members.Add(key);
        }

        return isNew;
    }

    /// <summary>-1 for a key that is no member.</summary>
    public int PositionOf(Key key) => positions.GetValueOrDefault(key, -1);

    /// <summary>The positions of the members with these values in the places that are the bits of a mask.</summary>
    public List<int> Slice(int mask, Key values)
    {
        if (!slices.TryGetValue(mask, out Dictionary<Key, List<int>>? slice))
        {
            slice = slices[mask] = [];
            foreach (var (position, member) in members.Index())
            {
                Key own = Select(member, mask);
                (slice.GetValueOrDefault(own) ?? (slice[own] = [])).Add(position);
            }
        }

        return slice.GetValueOrDefault(values) ?? [];
    }

    /// <summary>The values of a key in the places that are the bits of a mask.</summary>
    public static Key Select(Key key, int mask) => new([.. key.Parts.Where((_, place) => ((mask >> place) & 1) == 1)]);
}
