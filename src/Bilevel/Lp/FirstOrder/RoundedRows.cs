using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Bilevel.Lp;

/// <summary>
/// A matrix in single precision, whose rows lie in <see cref="Slices"/> of eight. They come in the order of their lengths, so
/// that few zeros fill those up.
/// </summary>
internal sealed class RoundedRows
{
    public const int Width = 8;

    private readonly int[] starts;
    private readonly int[] columns;
    private readonly float[] values;

    /// <param name="matrix">The entries.</param>
    /// <param name="rows">The order and the factors of its rows.</param>
    /// <param name="ofColumns">The same for its columns.</param>
    public RoundedRows(SparseMatrix matrix, Arrangement rows, Arrangement ofColumns)
    {
        var arranged = new SparseRows(matrix.Values.Length);
        foreach (int row in rows.Order)
        {
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                int column = matrix.Columns[k];
                arranged.Add(ofColumns.Places[column], matrix.Values[k] * rows.Factors[row] * ofColumns.Factors[column]);
            }

            arranged.EndRow();
        }

        (starts, columns, double[] unrounded) = Slices.Of(arranged.Build(matrix.ColumnCount), Width);
        values = Array.ConvertAll(unrounded, value => (float)value);
    }

    /// <summary>With those that fill up the slices.</summary>
    public int Entries => values.Length;

    /// <summary>The slice that begins with this row, times x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> Times(int firstRow, float[] x)
    {
        Vector256<float> sum = default;
        int slice = (int)((uint)firstRow / Width);
        for (int k = starts.At(slice), end = starts.At(slice + 1); k < end; k += Width)
        {
            ReadOnlySpan<int> at = MemoryMarshal.CreateReadOnlySpan(ref columns.At(k), Width);
            var gathered = Vector256.Create(
                x.At(at[0]), x.At(at[1]), x.At(at[2]), x.At(at[3]), x.At(at[4]), x.At(at[5]), x.At(at[6]), x.At(at[7]));
            sum = Vector256.MultiplyAddEstimate(gathered, Vector256.LoadUnsafe(ref values.At(k)), sum);
        }

        return sum;
    }
}
