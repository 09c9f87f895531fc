namespace Bilevel.Lp;

/// <summary>
/// The part of a matrix that Gaussian elimination has yet to pivot on. A pivot with r entries in its row and c in its column
/// fills at most (r - 1)(c - 1) places. The least such product is sought in a few of the shortest rows and columns, among the
/// entries that are not small for their column (Markowitz 1957; Suhl and Suhl 1990).
/// </summary>
internal sealed class Nucleus(int rowCount, int columnCount)
{
    private const double PivotShare = 0.1;
    private const int LinesSearched = 4;

    // The values are kept by column only.
    private readonly SparseLists columns = new(columnCount);
    private readonly SparseLists rows = new(rowCount);
    private readonly CountBuckets columnBuckets = new(columnCount, rowCount);
    private readonly CountBuckets rowBuckets = new(rowCount, columnCount);

    // By row: its multiplier in the present elimination, and whether the column at hand has an entry there.
    private readonly double[] multipliers = new double[rowCount];
    private readonly bool[] isMet = new bool[rowCount];
    private int openColumns;
    private (int Row, int Column, long Fill, double Share) best;

    /// <summary>The entries that eliminations have gone through so far.</summary>
    public long Work { get; private set; }

    /// <summary>
    /// Takes the entries of a matrix in the open rows and in the columns whose count of such entries is positive.
    /// </summary>
    public void Load(SparseMatrix matrix, bool[] isOpenRow, int[] counts)
    {
        columns.Clear();
        rows.Clear();
        openColumns = 0;
        for (int column = 0; column < columnCount; column++)
        {
            columnBuckets.Remove(column);
            if (counts[column] > 0)
            {
                columns.Reserve(column, counts[column] + 2);
                columnBuckets.Put(column, counts[column]);
                openColumns++;
            }
        }

        for (int row = 0; row < rowCount; row++)
        {
            rowBuckets.Remove(row);
            if (isOpenRow[row] && openColumns > 0)
            {
                LoadRow(row, matrix.ColumnsOf(row), matrix.ValuesOf(row), counts);
            }
        }
    }

    /// <summary>The next pivot, or a column of -1 if none is left. Columns with no entry of the least size are dropped.</summary>
    public (int Row, int Column) ChoosePivot(double leastPivot)
    {
        best = (-1, -1, long.MaxValue, 0);
        for (int count = 1, searched = 0; openColumns > 0 && count <= rowCount; count++)
        {
            for (int column = columnBuckets.First(count), next; column >= 0; column = next)
            {
                next = columnBuckets.After(column);
                SearchColumn(column, leastPivot);
                if (best.Column >= 0 && (++searched >= LinesSearched || best.Fill <= (count - 1L) * (count - 1)))
                {
                    return (best.Row, best.Column);
                }
            }

            for (int row = rowBuckets.First(count), next; row >= 0; row = next)
            {
                next = rowBuckets.After(row);
                SearchRow(row, leastPivot);
                if (best.Column >= 0 && (++searched >= LinesSearched || best.Fill <= (count - 1L) * count))
                {
                    return (best.Row, best.Column);
                }
            }
        }

        return (best.Row, best.Column);
    }

    /// <summary>Returns the pivot, and adds its multipliers by row to L and the rest of its row by column to U.</summary>
    public double Eliminate(int pivotRow, int pivotColumn, SparseRows lower, SparseRows upper)
    {
        double pivot = columns.Remove(pivotColumn, pivotRow);
        rows.Remove(pivotRow, pivotColumn);
        rowBuckets.Remove(pivotRow);
        Close(pivotColumn);
        foreach (var (row, value) in columns[pivotColumn])
        {
            rows.Remove(row, pivotColumn);
            if (Math.Abs(value) > Tolerance.Zero)
            {
                lower.Add(row, multipliers[row] = value / pivot);
            }
        }

        lower.EndRow();
        ReadOnlySpan<int> changedRows = lower.IndicesOf(lower.Count - 1);
        for (int k = 0; k < rows[pivotRow].Length; k++)
        {
            int column = rows[pivotRow][k].Index;
            double value = columns.Remove(column, pivotRow);
            if (Math.Abs(value) > Tolerance.Zero)
            {
                upper.Add(column, value);
                Subtract(column, value, changedRows);
            }

            columnBuckets.Put(column, Math.Max(1, columns[column].Length));
        }

        upper.EndRow();
        foreach (var (row, _) in columns[pivotColumn])
        {
            multipliers[row] = 0;
            rowBuckets.Put(row, rows[row].Length);
        }

        return pivot;
    }

    private void LoadRow(int row, ReadOnlySpan<int> indices, ReadOnlySpan<double> values, int[] counts)
    {
        rows.Reserve(row, Math.Min(indices.Length + 2, 16));
        for (int k = 0; k < indices.Length; k++)
        {
            if (counts[indices[k]] > 0)
            {
                rows.Add(row, indices[k], 0);
                columns.Add(indices[k], row, values[k]);
            }
        }

        rowBuckets.Put(row, rows[row].Length);
    }

    private void SearchColumn(int column, double leastPivot)
    {
        double largest = Largest(column, -1).Largest;
        bool isDependent = !(largest >= leastPivot);
        foreach (var (row, value) in columns[column])
        {
            if (isDependent)
            {
                rows.Remove(row, column);
                rowBuckets.Put(row, rows[row].Length);
            }
            else
            {
                Consider(row, column, Math.Abs(value) / largest);
            }
        }

        if (isDependent)
        {
            Close(column);
        }
    }

    private void SearchRow(int row, double leastPivot)
    {
        foreach (var (column, _) in rows[row])
        {
            if (Fill(row, column) <= best.Fill && Largest(column, row) is var (largest, own) && largest >= leastPivot)
            {
                Consider(row, column, own / largest);
            }
        }

        // A row of small entries is not searched again until it changes.
        if (best.Column < 0)
        {
            rowBuckets.Remove(row);
        }
    }

    private void Consider(int row, int column, double share)
    {
        long fill = Fill(row, column);
        if (share >= PivotShare && (fill < best.Fill || (fill == best.Fill && share > best.Share)))
        {
            best = (row, column, fill, share);
        }
    }

    private long Fill(int row, int column) => (rows[row].Length - 1L) * (columns[column].Length - 1);

    // The largest size in a column, and the size in one of its rows.
    private (double Largest, double Own) Largest(int column, int ownRow)
    {
        double largest = 0, own = 0;
        foreach (var (row, value) in columns[column])
        {
            largest = double.MaxNative(largest, Math.Abs(value));
            own = row == ownRow ? Math.Abs(value) : own;
        }

        return (largest, own);
    }

    // column -= factor * multipliers.
    private void Subtract(int column, double factor, ReadOnlySpan<int> changedRows)
    {
        if (changedRows.IsEmpty)
        {
            return;
        }

        Work += columns[column].Length + changedRows.Length;
        foreach (ref NonZero entry in columns[column])
        {
            double multiplier = multipliers.At(entry.Index);
            entry.Value -= factor * multiplier;
            isMet.At(entry.Index) = multiplier != 0;
        }

        foreach (int row in changedRows)
        {
            if (!isMet.At(row))
            {
                columns.Add(column, row, -factor * multipliers[row]);
                rows.Add(row, column, 0);
            }

            isMet.At(row) = false;
        }
    }

    private void Close(int column)
    {
        columnBuckets.Remove(column);
        openColumns--;
    }
}
