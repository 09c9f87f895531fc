namespace Bilevel.Numerics;

/// <summary>A list of sparse vectors that grows and shrinks at its end.</summary>
internal sealed class SparseRows
{
    private int[] starts = new int[16];
    private int[] indices = new int[16];
    private double[] values = new double[16];

    /// <summary>The vectors that have been ended.</summary>
    public int Count { get; private set; }

    public int Entries { get; private set; }

    /// <summary>Adds an entry to the vector that is being built.</summary>
    public void Add(int index, double value)
    {
        if (Entries == indices.Length)
        {
            Array.Resize(ref indices, 2 * Entries);
            Array.Resize(ref values, 2 * Entries);
        }

        indices[Entries] = index;
        values[Entries++] = value;
    }

    public void EndRow()
    {
        if (++Count == starts.Length)
        {
            Array.Resize(ref starts, 2 * Count);
        }

        starts[Count] = Entries;
    }

    public void Truncate(int count) => (Count, Entries) = (count, starts[count]);

    public ReadOnlySpan<int> IndicesOf(int row) => indices.AsSpan(starts[row]..starts[row + 1]);

    public ReadOnlySpan<double> ValuesOf(int row) => values.AsSpan(starts[row]..starts[row + 1]);

    public SparseMatrix Build(int columnCount) => new(columnCount, starts[..(Count + 1)], indices[..Entries], values[..Entries]);
}
