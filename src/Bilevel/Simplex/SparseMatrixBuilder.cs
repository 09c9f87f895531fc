namespace Bilevel.Simplex;

/// <summary>Collects a <see cref="SparseMatrix"/> row by row.</summary>
internal sealed class SparseMatrixBuilder
{
    private int[] starts = new int[16];
    private int[] columns = new int[16];
    private double[] values = new double[16];
    private int rows;
    private int count;

    public void Add(int column, double value)
    {
        if (count == columns.Length)
        {
            Array.Resize(ref columns, 2 * count);
            Array.Resize(ref values, 2 * count);
        }

        columns[count] = column;
        values[count++] = value;
    }

    public void EndRow()
    {
        if (++rows == starts.Length)
        {
            Array.Resize(ref starts, 2 * rows);
        }

        starts[rows] = count;
    }

    public SparseMatrix Build(int columnCount) => new(columnCount, starts[..(rows + 1)], columns[..count], values[..count]);
}
