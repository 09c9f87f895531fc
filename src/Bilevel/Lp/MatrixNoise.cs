namespace Bilevel.Lp;

/// <summary>
/// A matrix that was computed, such as a network's distribution factors, has entries like 3e-17 for its zeros, and limits like
/// 2e-12 that are sums of those. They stay in the program, but tell nothing of the sizes of its values.
/// </summary>
internal static class MatrixNoise
{
    /// <summary>A matrix in the model's units without its tiny entries, or null if they may be meant.</summary>
    public static SparseMatrix? Without(SparseMatrix matrix)
    {
        if (!Array.Exists(matrix.Values, IsTiny) || !IsNoisy(matrix))
        {
            return null;
        }

        var meant = new SparseRows(matrix.Values.Length);
        for (int row = 0; row < matrix.RowCount; row++)
        {
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                if (!IsTiny(matrix.Values[k]))
                {
                    meant.Add(matrix.Columns[k], matrix.Values[k]);
                }
            }

            meant.EndRow();
        }

        return meant.Build(matrix.ColumnCount);
    }

    /// <summary>In the model's units: the size up to which a limit or a cost may be what rounding left of a zero.</summary>
    public static double LevelOf(bool isNoisy) => isNoisy ? Tolerance.ComputedNoise : Tolerance.DataNoise;

    private static bool IsTiny(double entry) => Math.Abs(entry) <= Tolerance.DataNoise;

    // Whether an entry is tiny beside others of both its row and its column. If none is, those may just have small units.
    private static bool IsNoisy(SparseMatrix matrix)
    {
        double[] ofRows = new double[matrix.RowCount], ofColumns = new double[matrix.ColumnCount];
        for (int row = 0; row < matrix.RowCount; row++)
        {
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                ofRows[row] = Math.Max(ofRows[row], Math.Abs(matrix.Values[k]));
                ofColumns[matrix.Columns[k]] = Math.Max(ofColumns[matrix.Columns[k]], Math.Abs(matrix.Values[k]));
            }
        }

        return Enumerable.Range(0, matrix.RowCount).Any(row => Enumerable.Range(matrix.Starts[row], matrix.ColumnsOf(row).Length)
            .Any(k => IsTiny(matrix.Values[k] / Math.Min(1, Math.Min(ofRows[row], ofColumns[matrix.Columns[k]])))));
    }
}
