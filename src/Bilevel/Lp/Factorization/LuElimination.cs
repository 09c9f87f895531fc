namespace Bilevel.Lp;

/// <summary>
/// Gaussian elimination on any set of columns of [A, -I], which makes a basis of it: columns that depend on the others are left
/// out, and rows that get no pivot have their own variables put in. Most of a basis is triangular, so columns with one entry
/// left go first, straight from A. What remains is the <see cref="Nucleus"/>.
/// </summary>
internal sealed class LuElimination(SparseMatrix matrix, Deadline deadline)
{
    private const int ClockInterval = 64;

    private readonly Nucleus nucleus = new(matrix.RowCount, matrix.ColumnCount);
    private readonly bool[] isOpenRow = new bool[matrix.RowCount];

    // By column: its entries in open rows, or 0 if it is not wanted or has been pivoted on.
    private readonly int[] counts = new int[matrix.ColumnCount];
    private readonly int[] singletons = new int[matrix.ColumnCount];
    private int singletonCount;
    private int steps;

    /// <summary>By step: the row, the variable and the value of its pivot.</summary>
    public (int Row, int Variable, double Value)[] Pivots { get; } = new (int, int, double)[matrix.RowCount];

    /// <summary>By step: the multiples of its row that were taken from later rows.</summary>
    public SparseRows Lower { get; } = new();

    /// <summary>By step: the rest of its row, by column. Some of those columns may have been left out in the end.</summary>
    public SparseRows Upper { get; } = new();

    /// <inheritdoc cref="Nucleus.Work"/>
    public long Work => nucleus.Work;

    public void Run(Bits wanted, double leastPivot)
    {
        Lower.Truncate(0);
        Upper.Truncate(0);
        (steps, singletonCount) = (0, 0);
        TakeRows(wanted);
        TakeSingletons(leastPivot);
        nucleus.Load(matrix, isOpenRow, counts);
        while (nucleus.ChoosePivot(leastPivot) is (int row, >= 0 and int column))
        {
            if (steps % ClockInterval == 0)
            {
                deadline.ThrowIfPassed();
            }

            Note(row, column, nucleus.Eliminate(row, column, Lower, Upper));
        }

        for (int row = 0; row < isOpenRow.Length; row++)
        {
            if (isOpenRow[row])
            {
                Note(row, counts.Length + row, -1);
                Lower.EndRow();
                Upper.EndRow();
            }
        }
    }

    private void TakeRows(Bits wanted)
    {
        int[] starts = matrix.Transposed.Starts;
        for (int column = 0; column < counts.Length; column++)
        {
            counts[column] = wanted.Contains(column) ? starts[column + 1] - starts[column] : 0;
            if (counts[column] == 1)
            {
                singletons[singletonCount++] = column;
            }
        }

        for (int row = 0; row < isOpenRow.Length; row++)
        {
            isOpenRow[row] = true;
            if (wanted.Contains(counts.Length + row))
            {
                Take(row, counts.Length + row, -1);
            }
        }
    }

    private void TakeSingletons(double leastPivot)
    {
        SparseMatrix byColumns = matrix.Transposed;
        while (singletonCount > 0)
        {
            int column = singletons[--singletonCount];
            for (int k = byColumns.Starts[column]; counts[column] == 1; k++)
            {
                if (isOpenRow[byColumns.Columns[k]])
                {
                    counts[column] = 0;
                    if (Math.Abs(byColumns.Values[k]) >= leastPivot)
                    {
                        Take(byColumns.Columns[k], column, byColumns.Values[k]);
                    }
                }
            }
        }
    }

    // Pivots on a variable that has no entry in any other open row.
    private void Take(int row, int variable, double pivot)
    {
        Note(row, variable, pivot);
        ReadOnlySpan<int> columns = matrix.ColumnsOf(row);
        ReadOnlySpan<double> values = matrix.ValuesOf(row);
        for (int k = 0; k < columns.Length; k++)
        {
            ref int count = ref counts[columns[k]];
            if (count > 0)
            {
                Upper.Add(columns[k], values[k]);
                if (--count == 1)
                {
                    singletons[singletonCount++] = columns[k];
                }
            }
        }

        Lower.EndRow();
        Upper.EndRow();
    }

    private void Note(int row, int variable, double pivot) => (Pivots[steps++], isOpenRow[row]) = ((row, variable, pivot), false);
}
