namespace Bilevel.Lp;

/// <summary>
/// The entries that tell nothing of the sizes of a program's values, and so have no say in its <see cref="Scaling"/>.
/// <para>
/// A dense matrix that was computed, such as a network's distribution factors, has two kinds. Most entries are faint: they fade
/// with distance, and a row's value comes from the few others. And its zeros are noise such as 3e-17, with limits such as 2e-12
/// that are sums of those.
/// </para>
/// </summary>
internal static class SmallEntries
{
    // An entry is faint below this share of the largest in its row, and of the largest in its column.
    private const double Faint = 1.0 / 8;

    // A matrix fades if it has so many entries for each row and column, and no more than this share of them is not faint.
    private const int Dense = 8;
    private const double FewStrong = 0.6;

    /// <summary>A matrix in the model's units without them, and whether it had noise.</summary>
    public static (SparseMatrix Telling, bool IsNoisy) Without(SparseMatrix matrix)
    {
        bool isDense = matrix.Values.Length > Dense * (matrix.RowCount + matrix.ColumnCount);
        if (!isDense && !Array.Exists(matrix.Values, IsTiny))
        {
            return (matrix, false);
        }

        // Entries that are tiny throughout their row or their column may just have a small unit.
        double[] shares = SharesOfLargest(matrix);
        var (isNoisy, strong) = (false, 0);
        for (int k = 0; k < shares.Length; k++)
        {
            isNoisy |= IsTiny(shares[k]) && IsTiny(matrix.Values[k]);
            strong += shares[k] >= Faint ? 1 : 0;
        }

        double least = isDense && strong <= FewStrong * shares.Length ? Faint : 0;
        return isNoisy || least > 0
            ? (Keeping(matrix, k => shares[k] >= least && !(isNoisy && IsTiny(matrix.Values[k]))), isNoisy)
            : (matrix, false);
    }

    /// <summary>In the model's units: the size up to which a limit or a cost may be what rounding left of a zero.</summary>
    public static double NoiseLevel(bool isNoisy) => isNoisy ? Tolerance.ComputedNoise : Tolerance.DataNoise;

    private static bool IsTiny(double entry) => Math.Abs(entry) <= Tolerance.DataNoise;

    // By entry: its size over the largest of its row or that of its column, whichever is less.
    private static double[] SharesOfLargest(SparseMatrix matrix)
    {
        double[] shares = Array.ConvertAll(matrix.Values, Math.Abs), ofColumns = new double[matrix.ColumnCount];
        for (int k = 0; k < shares.Length; k++)
        {
            ofColumns[matrix.Columns[k]] = double.MaxNative(ofColumns[matrix.Columns[k]], shares[k]);
        }

        for (int row = 0; row < matrix.RowCount; row++)
        {
            double ofRow = 0;
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                ofRow = double.MaxNative(ofRow, shares[k]);
            }

            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                shares[k] /= double.MinNative(ofRow, ofColumns[matrix.Columns[k]]);
            }
        }

        return shares;
    }

    private static SparseMatrix Keeping(SparseMatrix matrix, Predicate<int> isKept)
    {
        var kept = new SparseRows();
        for (int row = 0; row < matrix.RowCount; row++)
        {
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                if (isKept(k))
                {
                    kept.Add(matrix.Columns[k], matrix.Values[k]);
                }
            }

            kept.EndRow();
        }

        return kept.Build(matrix.ColumnCount);
    }
}
