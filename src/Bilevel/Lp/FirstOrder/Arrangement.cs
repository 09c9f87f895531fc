namespace Bilevel.Lp;

/// <summary>A matrix's rows or columns as <see cref="RoundedRows"/> wants them: scaled, and the shortest first.</summary>
internal sealed class Arrangement
{
    private Arrangement(SparseMatrix lines, double[] factors)
    {
        (Factors, Places) = (factors, new int[factors.Length]);
        Order = [.. Enumerable.Range(0, factors.Length).OrderBy(line => lines.ColumnsOf(line).Length)];
        for (int place = 0; place < Order.Length; place++)
        {
            Places[Order[place]] = place;
        }
    }

    /// <summary>By place: the row or column.</summary>
    public int[] Order { get; }

    /// <summary>The inverse of <see cref="Order"/>.</summary>
    public int[] Places { get; }

    /// <summary>By row or column: what its entries are multiplied by.</summary>
    public double[] Factors { get; }

    /// <summary>The number of places, filled up to whole slices.</summary>
    public int Length => (Order.Length + RoundedRows.Width - 1) & -RoundedRows.Width;

    /// <summary>
    /// With the columns at the given sizes, each row gets the largest entry 1. Then each row and column is divided by the root of
    /// the sum of its entries' sizes, which leaves a matrix of norm at most 1 (Pock and Chambolle 2011).
    /// </summary>
    public static (Arrangement Rows, Arrangement Columns) Of(SparseMatrix matrix, double[] sizes)
    {
        double[] ofRows = new double[matrix.RowCount], sums = new double[matrix.ColumnCount];
        for (int row = 0; row < ofRows.Length; row++)
        {
            double largest = 0, sum = 0;
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                (largest, sum) = (Math.Max(largest, SizeOf(k)), sum + SizeOf(k));
            }

            ofRows[row] = largest > 0 ? 1 / Math.Sqrt(largest * sum) : 1;
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1] && largest > 0; k++)
            {
                sums[matrix.Columns[k]] += SizeOf(k) / largest;
            }
        }

        double[] ofColumns = [.. sizes.Zip(sums, (size, sum) => sum > 0 ? size / Math.Sqrt(sum) : size)];
        return (new(matrix, ofRows), new(matrix.Transposed, ofColumns));

        double SizeOf(int k) => Math.Abs(matrix.Values[k]) * sizes[matrix.Columns[k]];
    }

    /// <summary>A vector by place, from the value of each row or column.</summary>
    public float[] Arrange(Func<int, double> valueOf)
    {
        float[] arranged = new float[Length];
        for (int place = 0; place < Order.Length; place++)
        {
            arranged[place] = (float)valueOf(Order[place]);
        }

        return arranged;
    }

    /// <summary>Takes a vector of the scaled program's columns or multipliers back to the original's.</summary>
    public void Restore(float[] arranged, double[] original, double unit)
    {
        for (int line = 0; line < Places.Length; line++)
        {
            original[line] = arranged[Places[line]] * Factors[line] * unit;
        }
    }
}
