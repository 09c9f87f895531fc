using System.Runtime.InteropServices;

namespace Bilevel.Formats;

/// <summary>The indices that have a value at this point of the expansion. An error says what they were.</summary>
internal sealed class Scope(string file, CancellationToken cancellation) : IPlaces
{
    private readonly List<BoundIndex> indices = [];

    public string File => file;

    public CancellationToken Cancellation => cancellation;

    public int Count
    {
        get => indices.Count;
        set => CollectionsMarshal.SetCount(indices, value);
    }

    public BoundIndex[] Snapshot() => [.. indices];

    public void Restore(BoundIndex[] snapshot)
    {
        indices.Clear();
        indices.AddRange(snapshot);
    }

    public void Bind(BoundIndex index) => indices.Add(index);

    public BoundIndex? Find(string name)
    {
        foreach (ref BoundIndex index in CollectionsMarshal.AsSpan(indices))
        {
            if (index.Name == name)
            {
                return index;
            }
        }

        return null;
    }

    public ModelException Error(Token token, string problem, string remedy) => Place(token, new(problem, remedy));

    public ModelException Place(Token token, ModelException fault)
    {
        string values = string.Join(", ", indices.Select(index => $"{index.Name} = {index.Value}"));
        return token.Place(indices.Count == 0 ? fault : new($"For {values}: {fault.Problem}", fault.Remedy), file);
    }
}

/// <summary>An index with its value, and what a table of results calls it.</summary>
internal readonly record struct BoundIndex(string Name, Value Value, string Heading);
