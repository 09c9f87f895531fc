using System.Runtime.InteropServices;
using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// The entries of COLUMNS, kept in the file's order and dealt out to their rows at the end. Appending each to its row as
/// it comes would cost several cache misses an entry in a large file.
/// </summary>
internal sealed class MpsEntries(int rows)
{
    private const int LargestChunk = 1 << 12;

    private readonly Queue<List<(int Row, int Column, double Value)>> chunks = [];
    private readonly (int Count, int LastColumn)[] tallies = new (int, int)[rows];
    private List<(int Row, int Column, double Value)> chunk = [];

    // The few numbers that are longer than a double. Without them the collector need not look into the chunks.
    private readonly Dictionary<(int Row, int Column), string> digits = [];

    // Every entry's place. Needed only once a column comes back: until then a repeat is its row's last entry.
    private HashSet<(int Row, int Column)>? places;

    /// <summary>Adds an entry unless its place is taken.</summary>
    public bool TryAdd(int row, int column, Number value)
    {
        ref var tally = ref tallies[row];
        if (places is null ? tally.Count > 0 && tally.LastColumn == column : !places.Add((row, column)))
        {
            return false;
        }

        if (chunk.Count == LargestChunk)
        {
            chunks.Enqueue(chunk);
            chunk = new(LargestChunk);
        }

        tally = (tally.Count + 1, column);
        chunk.Add((row, column, value.Value));
        if (value.Digits is not null)
        {
            digits[(row, column)] = value.Digits;
        }

        return true;
    }

    /// <summary>Must be called before a column that was left gets more entries.</summary>
    public void AllowReturns(CancellationToken cancellation)
    {
        if (places is null)
        {
            places = [];
            foreach (var entries in chunks.Append(chunk))
            {
                cancellation.ThrowIfCancellationRequested();
                places.UnionWith(entries.Select(entry => (entry.Row, entry.Column)));
            }
        }
    }

    /// <summary>Each row's terms. The entries are let go on the way.</summary>
    public Term[][] DealOut(CancellationToken cancellation)
    {
        int[] filled = new int[rows];
        var terms = new Term[rows][];
        for (int row = 0; row < rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            terms[row] = new Term[tallies[row].Count];
        }

        chunks.Enqueue(chunk);
        while (chunks.TryDequeue(out var entries))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var (row, column, value) in CollectionsMarshal.AsSpan(entries))
            {
                Number number = new(value, digits.Count == 0 ? null : digits.GetValueOrDefault((row, column)));
                terms[row][filled[row]++] = new(number, Symbol.OfVariable(column));
            }
        }

        return terms;
    }
}
