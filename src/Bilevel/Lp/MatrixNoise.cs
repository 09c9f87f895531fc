namespace Bilevel.Lp;

/// <summary>
/// A matrix that was computed, such as a network's distribution factors, has entries like 3e-17 for its zeros, and limits like
/// 2e-12 that are sums of those. They stay in the program, but tell nothing of the sizes of its values.
/// </summary>
internal static class MatrixNoise
{
    /// <summary>
    /// A matrix in the model's units without the entries that are noise, or null if none is. An entry counts as noise only beside
    /// far larger ones in both its row and its column, since otherwise it may just have a small unit.
    /// </summary>
    public static SparseMatrix? Without(SparseMatrix matrix)
    {
        if (!Array.Exists(matrix.Values, value => Math.Abs(value) <= Tolerance.DataNoise))
        {
            return null;
        }

        double[] ofRows = new double[matrix.RowCount], ofColumns = new double[matrix.ColumnCount];
        for (int row = 0; row < matrix.RowCount; row++)
        {
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                ofRows[row] = Math.Max(ofRows[row], Math.Abs(matrix.Values[k]));
                ofColumns[matrix.Columns[k]] = Math.Max(ofColumns[matrix.Columns[k]], Math.Abs(matrix.Values[k]));
            }
        }

        var meant = new SparseRows(matrix.Values.Length);
        for (int row = 0; row < matrix.RowCount; row++)
        {
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                double beside = Math.Min(1, Math.Min(ofRows[row], ofColumns[matrix.Columns[k]]));
                if (Math.Abs(matrix.Values[k]) > Tolerance.DataNoise * beside)
                {
                    meant.Add(matrix.Columns[k], matrix.Values[k]);
                }
            }

            meant.EndRow();
        }

        return meant.Entries < matrix.Values.Length ? meant.Build(matrix.ColumnCount) : null;
    }

    /// <summary>In the model's units: the size up to which a limit or a cost may be what rounding left of a zero.</summary>
    public static double LevelOf(bool isNoisy) => isNoisy ? Tolerance.ComputedNoise : Tolerance.DataNoise;
}
