namespace Bilevel.Lp;

/// <summary>Computes one <see cref="SparseLu"/>, in the order that its description gives.</summary>
internal sealed class LuElimination
{
    private const double PivotShare = 0.1;

    private readonly SparseMatrix byRows;
    private readonly SparseMatrix byColumns;
    private readonly Tableau basis;
    private readonly int[] pivotRows;
    private readonly int[] places;
    private readonly double[] diagonal;
    private readonly int[] lowerRows;
    private readonly SparseRows upper = new();
    private readonly SparseRows lower = new();

    // The entries of each row and column among those not yet pivoted on; negative once it has been, or if it is not basic.
    private readonly int[] rowCounts;
    private readonly int[] columnCounts;

    // The column being eliminated, and its rows that may be non-zero.
    private readonly double[] work;
    private readonly bool[] isListed;
    private readonly List<int> listed = [];
    private int steps;

    private LuElimination(SparseMatrix matrix, Tableau basis)
    {
        (byRows, byColumns, this.basis) = (matrix, matrix.Transposed, basis);
        int size = matrix.RowCount;
        (pivotRows, places, lowerRows, rowCounts) = (new int[size], new int[size], new int[size], new int[size]);
        (diagonal, work, isListed) = (new double[size], new double[size], new bool[size]);
        columnCounts = Arrays.Filled(matrix.ColumnCount, -1);
    }

    /// <summary>The factors, or null if the basis is singular to working precision.</summary>
    public static SparseLu? Factorise(SparseMatrix matrix, Tableau basis, Deadline deadline) =>
        new LuElimination(matrix, basis).Run(deadline);

    private SparseLu? Run(Deadline deadline)
    {
        List<int> columns = TakeSlacks();
        int slackSteps = steps;
        if (!TakeColumnSingletons(columns) || !TakeRowSingletons())
        {
            return null;
        }

        // The singletons' eliminations have their pivots in rows where the remaining columns have no entry.
        int firstOfRest = lower.Count;
        columns.RemoveAll(column => columnCounts[column] < 0);
        columns.Sort((a, b) => columnCounts[a] != columnCounts[b] ? columnCounts[a] - columnCounts[b] : a - b);
        foreach (int column in columns)
        {
            deadline.ThrowIfPassed();
            if (!Eliminate(column, pivotRow: -1, firstOfRest))
            {
                return null;
            }
        }

        return new(slackSteps, pivotRows, places, diagonal, upper, lower, lowerRows);
    }

    // Returns the basic columns, and counts their entries in the other rows.
    private List<int> TakeSlacks()
    {
        List<int> columns = [];
        foreach (int variable in basis.Basic)
        {
            if (variable < columnCounts.Length)
            {
                columns.Add(variable);
            }
            else
            {
                (pivotRows[steps], places[steps]) = (variable - columnCounts.Length, basis.Places[variable]);
                rowCounts[pivotRows[steps++]] = -1;
            }
        }

        foreach (int column in columns)
        {
            columnCounts[column] = 0;
            foreach (int row in byColumns.ColumnsOf(column))
            {
                int isOpen = rowCounts[row] >= 0 ? 1 : 0;
                rowCounts[row] += isOpen;
                columnCounts[column] += isOpen;
            }
        }

        return columns;
    }

    private bool TakeColumnSingletons(List<int> columns)
    {
        List<int> queue = columns.FindAll(column => columnCounts[column] == 1);
        for (int next = 0; next < queue.Count; next++)
        {
            if (!Eliminate(queue[next], pivotRow: -1, lower.Count))
            {
                return false;
            }

            foreach (int column in byRows.ColumnsOf(pivotRows[steps - 1]))
            {
                if (columnCounts[column] > 0 && --columnCounts[column] == 1)
                {
                    queue.Add(column);
                }
            }
        }

        return true;
    }

    private bool TakeRowSingletons()
    {
        List<int> queue = [];
        for (int row = 0; row < rowCounts.Length; row++)
        {
            Consider(row);
        }

        for (int next = 0; next < queue.Count; next++)
        {
            int only = -1;
            foreach (int column in byRows.ColumnsOf(queue[next]))
            {
                only = columnCounts[column] >= 0 ? column : only;
            }

            if (only < 0 || !Eliminate(only, queue[next], lower.Count))
            {
                return false;
            }

            foreach (int row in byColumns.ColumnsOf(only))
            {
                Consider(row);
            }
        }

        return true;

        void Consider(int row)
        {
            if (rowCounts[row] == 1)
            {
                queue.Add(row);
            }
        }
    }

    // Applies the eliminations from one on to a column, and splits it at a pivot row into its parts of U and L.
    private bool Eliminate(int column, int pivotRow, int firstElimination)
    {
        Scatter(byColumns.ColumnsOf(column), byColumns.ValuesOf(column), 1);
        foreach (int row in listed)
        {
            rowCounts[row] -= rowCounts[row] > 0 ? 1 : 0;
        }

        for (int k = firstElimination; k < lower.Count; k++)
        {
            if (Math.Abs(work[lowerRows[k]]) > Tolerance.Zero)
            {
                Scatter(lower.IndicesOf(k), lower.ValuesOf(k), -work[lowerRows[k]]);
            }
        }

        pivotRow = pivotRow < 0 ? ChoosePivot() : pivotRow;
        if (pivotRow < 0 || Math.Abs(work[pivotRow]) < Tolerance.Pivot / 100)
        {
            return false;
        }

        (pivotRows[steps], places[steps], diagonal[steps]) = (pivotRow, basis.Places[column], work[pivotRow]);
        (rowCounts[pivotRow], columnCounts[column]) = (-1, -1);
        Split(pivotRow, diagonal[steps++]);
        return true;
    }

    private void Scatter(ReadOnlySpan<int> rows, ReadOnlySpan<double> values, double factor)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            work[rows[k]] += factor * values[k];
            if (!isListed[rows[k]])
            {
                isListed[rows[k]] = true;
                listed.Add(rows[k]);
            }
        }
    }

    private int ChoosePivot()
    {
        double largest = 0;
        foreach (int row in listed)
        {
            largest = rowCounts[row] >= 0 ? Math.Max(largest, Math.Abs(work[row])) : largest;
        }

        int best = -1;
        foreach (int row in listed)
        {
            bool isEligible = rowCounts[row] >= 0 && Math.Abs(work[row]) >= PivotShare * largest;
            best = isEligible && (best < 0 || rowCounts[row] < rowCounts[best]) ? row : best;
        }

        return best;
    }

    private void Split(int pivotRow, double pivot)
    {
        int before = lower.Entries;
        foreach (int row in listed)
        {
            if (row != pivotRow && Math.Abs(work[row]) > Tolerance.Zero)
            {
                (rowCounts[row] < 0 ? upper : lower).Add(row, rowCounts[row] < 0 ? work[row] : work[row] / pivot);
            }

            (work[row], isListed[row]) = (0, false);
        }

        listed.Clear();
        upper.EndRow();
        if (lower.Entries > before)
        {
            lowerRows[lower.Count] = pivotRow;
            lower.EndRow();
        }
    }
}
