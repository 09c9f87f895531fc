namespace Bilevel.Simplex;

/// <summary>A matrix by rows: row i has the entries from Starts[i] up to Starts[i + 1].</summary>
internal sealed record SparseMatrix(int ColumnCount, int[] Starts, int[] Columns, double[] Values)
{
    // Above this share of non-zeros, whole vectors beat indexed entries.
    private const double DenseShare = 0.125;

    private double[]? dense;

    public int RowCount => Starts.Length - 1;

    public ReadOnlySpan<int> ColumnsOf(int row) => Columns.AsSpan(Starts[row]..Starts[row + 1]);

    public Span<double> ValuesOf(int row) => Values.AsSpan(Starts[row]..Starts[row + 1]);

    /// <summary>A row times x.</summary>
    public double Activity(int row, ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int k = Starts[row]; k < Starts[row + 1]; k++)
        {
            sum += Values[k] * x[Columns[k]];
        }

        return sum;
    }

    /// <summary>Adds factor * A'y to a vector whose length is padded. The entries must not change afterwards.</summary>
    public void AddTransposed(double factor, ReadOnlySpan<double> y, Span<double> sum)
    {
        if (Values.Length >= DenseShare * RowCount * ColumnCount)
        {
            Kernel.AddRows(factor, y[..RowCount], dense ??= ToDense(), sum[..Kernel.Padded(ColumnCount)]);
            return;
        }

        int[] starts = Starts;
        for (int row = 0; row + 1 < starts.Length; row++)
        {
            double weight = factor * y[row];
            if (weight != 0)
            {
                for (int k = starts[row]; k < starts[row + 1]; k++)
                {
                    sum[Columns[k]] += weight * Values[k];
                }
            }
        }
    }

    /// <summary>Writes a row out in full.</summary>
    public void Expand(int row, Span<double> target)
    {
        target.Clear();
        for (int k = Starts[row]; k < Starts[row + 1]; k++)
        {
            target[Columns[k]] = Values[k];
        }
    }

    private double[] ToDense()
    {
        int width = Kernel.Padded(ColumnCount);
        double[] rows = new double[RowCount * width];
        for (int row = 0; row < RowCount; row++)
        {
            Expand(row, rows.AsSpan(row * width, width));
        }

        return rows;
    }
}
