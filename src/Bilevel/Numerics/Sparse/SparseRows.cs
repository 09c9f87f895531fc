namespace Bilevel.Numerics;

/// <summary>A list of sparse vectors that grows and shrinks at its end.</summary>
/// <param name="entries">How many entries to make room for at once.</param>
internal sealed class SparseRows(int entries = 16)
{
    private int[] starts = new int[16];
    private int[] indices = new int[entries];
    private double[] values = new double[entries];

    /// <summary>The vectors that have been ended.</summary>
    public int Count { get; private set; }

    public int Entries { get; private set; }

    /// <summary>Adds an entry to the vector that is being built.</summary>
    public void Add(int index, double value)
    {
        if (Entries == indices.Length)
        {
            Array.Resize(ref indices, Math.Max(16, 2 * Entries));
            Array.Resize(ref values, Math.Max(16, 2 * Entries));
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

    /// <summary>The matrix, which takes over the arrays if they are full. The list must not be changed afterwards.</summary>
    public SparseMatrix Build(int columnCount) => Entries == indices.Length
        ? new(columnCount, starts[..(Count + 1)], indices, values)
        : new(columnCount, starts[..(Count + 1)], indices[..Entries], values[..Entries]);
}
