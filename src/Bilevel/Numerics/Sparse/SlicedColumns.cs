using System.Runtime.Intrinsics;
using Twin = System.Runtime.Intrinsics.Vector128<double>;

namespace Bilevel.Numerics;

/// <summary>
/// A matrix whose columns lie in <see cref="Slices"/> of four. A product with it keeps its sums in registers and has a quarter of
/// the loops. Each sum has its terms in the order of the rows.
/// </summary>
internal sealed unsafe class SlicedColumns
{
    private const int Width = 4;

    private readonly int[] starts;
    private readonly int[] rows;
    private readonly double[] values;

    public SlicedColumns(SparseMatrix byColumns) => (starts, rows, values) = Slices.Of(byColumns, Width);

    /// <inheritdoc cref="SparseMatrix.SubtractTransposed"/>
    public void SubtractTransposed(ReadOnlySpan<double> y, Span<double> sum, Span<double> sizes)
    {
        int length = Width * (starts.Length - 1);
        fixed (double* weights = y, sums = sum[..length], allSizes = sizes[..length], entries = values)
        fixed (int* indices = rows, ends = starts)
        {
            // Vectors of two lanes are compiled ahead of time, which wider ones are not.
            for (nint column = 0, k = 0; column < length; column += Width)
            {
                Twin left = Vector128.Load(sums + column), right = Vector128.Load(sums + column + 2);
                Twin leftSize = Vector128.Load(allSizes + column), rightSize = Vector128.Load(allSizes + column + 2);
                for (nint end = ends[(column >> 2) + 1]; k < end; k += Width)
                {
                    Twin a = Vector128.Load(entries + k) * Vector128.Create(weights[indices[k]], weights[indices[k + 1]]);
                    Twin b = Vector128.Load(entries + k + 2) * Vector128.Create(weights[indices[k + 2]], weights[indices[k + 3]]);
                    (left, right) = (left - a, right - b);
                    (leftSize, rightSize) = (leftSize + Vector128.Abs(a), rightSize + Vector128.Abs(b));
                }

                left.Store(sums + column);
                right.Store(sums + column + 2);
                leftSize.Store(allSizes + column);
                rightSize.Store(allSizes + column + 2);
            }
        }
    }
}
