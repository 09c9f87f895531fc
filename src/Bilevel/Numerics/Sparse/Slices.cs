namespace Bilevel.Numerics;

/// <summary>
/// A matrix whose rows lie side by side in slices, the shorter ones of a slice filled up with zeros (sliced ELLPACK). The k-th
/// entries of a slice's rows are next to each other, so one vector holds them.
/// </summary>
/// <param name="Starts">By slice, and then the end of the last.</param>
/// <param name="Columns">By entry.</param>
/// <param name="Values">By entry.</param>
internal readonly record struct Slices(int[] Starts, int[] Columns, double[] Values)
{
    public static Slices Of(SparseMatrix matrix, int width)
    {
        int[] starts = new int[((matrix.RowCount + width - 1) / width) + 1];
        for (int row = 0; row < matrix.RowCount; row++)
        {
            int slice = row / width;
            starts[slice + 1] = Math.Max(starts[slice + 1], starts[slice] + (width * matrix.ColumnsOf(row).Length));
        }

        var (columns, values) = (new int[starts[^1]], new double[starts[^1]]);
        for (int row = 0; row < matrix.RowCount; row++)
        {
            int place = starts[row / width] + (row % width);
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++, place += width)
            {
                (columns[place], values[place]) = (matrix.Columns[k], matrix.Values[k]);
            }
        }

        return new(starts, columns, values);
    }
}
