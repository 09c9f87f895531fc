using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bilevel.Numerics;

/// <summary>A matrix by rows: row i has the entries from Starts[i] up to Starts[i + 1].</summary>
internal sealed class SparseMatrix(int columnCount, int[] starts, int[] columns, double[] values)
{
    // Above this share of non-zeros, whole vectors beat indexed entries.
    private const double DenseShare = 0.125;
    private const int LongRow = 16;

    private double[]? dense;
    private SlicedColumns? sliced;

    public int[] Starts { get; } = starts;

    public int[] Columns { get; } = columns;

    public double[] Values { get; } = values;

    public int ColumnCount { get; } = columnCount;

    public int RowCount => Starts.Length - 1;

    /// <summary>The matrix by columns. The entries must not change afterwards.</summary>
    public SparseMatrix Transposed => field ??= Transpose();

    private bool IsDense => Values.Length >= DenseShare * RowCount * ColumnCount;

    public ReadOnlySpan<int> ColumnsOf(int row) => Columns.AsSpan(Starts[row]..Starts[row + 1]);

    public Span<double> ValuesOf(int row) => Values.AsSpan(Starts[row]..Starts[row + 1]);

    /// <summary>A row times x.</summary>
    public double Activity(int row, ReadOnlySpan<double> x) => Measure(row, x).Activity;

    /// <summary>Adds factor * A'y to a vector whose length is padded. The entries must not change afterwards.</summary>
    public void AddTransposed(double factor, ReadOnlySpan<double> y, Span<double> sum)
    {
        if (IsDense)
        {
            AddDenseRows(factor, y, sum, sizes: []);
            return;
        }

        for (int row = 0; row < RowCount; row++)
        {
            double weight = factor * y[row];
            if (weight != 0)
            {
                for (int k = Starts[row]; k < Starts[row + 1]; k++)
                {
                    sum[Columns[k]] += weight * Values[k];
                }
            }
        }
    }

    /// <summary>As <see cref="AddTransposed"/> with the factor -1, and adds the terms' sizes to another vector.</summary>
    public void SubtractTransposed(ReadOnlySpan<double> y, Span<double> sum, Span<double> sizes)
    {
        if (IsDense)
        {
            AddDenseRows(-1, y, sum, sizes);
            return;
        }

        (sliced ??= new(Transposed)).SubtractTransposed(y[..RowCount], sum, sizes);
    }

    /// <summary>A row times x, and the sum of the terms' sizes.</summary>
    public (double Activity, double Size) Measure(int row, ReadOnlySpan<double> x)
    {
        double sum = 0, size = 0;
        int k = Starts[row], end = Starts[row + 1];

        // One sum would wait for each of its additions.
        if (end - k >= LongRow)
        {
            Vector256<double> sums = default, sizes = default;
            for (; k + 4 <= end; k += 4)
            {
                Vector256<double> terms = Vector256.LoadUnsafe(ref Values.At(k))
                    * Vector256.Create(x[Columns.At(k)], x[Columns.At(k + 1)], x[Columns.At(k + 2)], x[Columns.At(k + 3)]);
                (sums, sizes) = (sums + terms, sizes + Vector256.Abs(terms));
            }

            (sum, size) = (Vector256.Sum(sums), Vector256.Sum(sizes));
        }

        for (; k < end; k++)
        {
            double term = Values[k] * x[Columns[k]];
            (sum, size) = (sum + term, size + Math.Abs(term));
        }

        return (sum, size);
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

    private SparseMatrix Transpose()
    {
        var result = new SparseMatrix(RowCount, new int[ColumnCount + 1], new int[Columns.Length], new double[Values.Length]);
        foreach (int column in Columns)
        {
            result.Starts[column]++;
        }

        // Each start is first the end of its column, and moves down as the column is filled from the back.
        for (int column = 0; column < ColumnCount; column++)
        {
            result.Starts[column + 1] += result.Starts[column];
        }

        for (int row = RowCount - 1; row >= 0; row--)
        {
            for (int k = Starts[row]; k < Starts[row + 1]; k++)
            {
                int place = --result.Starts[Columns[k]];
                (result.Columns[place], result.Values[place]) = (row, Values[k]);
            }
        }

        return result;
    }

    [SkipLocalsInit]
    private unsafe void AddDenseRows(double factor, ReadOnlySpan<double> y, Span<double> sum, Span<double> sizes)
    {
        const int Batch = 32;
        int width = Kernel.Padded(ColumnCount);
        double* factors = stackalloc double[Batch];
        double** vectors = stackalloc double*[Batch];
        fixed (double* target = sum[..width], targetSizes = sizes, rows = dense ??= ToDense(width))
        {
            for (int row = 0, end = RowCount; row < end;)
            {
                int count = 0;
                for (; row < end && count < Batch; row++)
                {
                    factors[count] = factor * y[row];
                    vectors[count] = Aligned(rows) + ((nint)row * width);
                    count += y[row] != 0 ? 1 : 0;
                }

                if (sizes.IsEmpty)
                {
                    Kernel.Combine(target, target, width, factors, vectors, count);
                }
                else
                {
                    Kernel.CombineWithSizes(target, targetSizes, width, factors, vectors, count);
                }
            }
        }
    }

    // Loads that straddle cache lines take twice as long, so the array is pinned and used from a line's start.
    private unsafe double[] ToDense(int width)
    {
        double[] rows = GC.AllocateArray<double>((RowCount * width) + Kernel.Width, pinned: true);
        fixed (double* start = rows)
        {
            for (int row = 0; row < RowCount; row++)
            {
                Expand(row, new(Aligned(start) + ((nint)row * width), width));
            }
        }

        return rows;
    }

    private static unsafe double* Aligned(double* start) => (double*)(((nint)start + 63) & ~(nint)63);
}
