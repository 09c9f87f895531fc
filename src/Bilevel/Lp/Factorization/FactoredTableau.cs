namespace Bilevel.Lp;

/// <summary>
/// The tableau of a large sparse program, never formed. With [A, -I] split into the basis B and the rest N,
/// (basic variables) = T (nonbasic variables) for T = -B^-1 N, and each row or column of T takes one solve. Both are lists by
/// variable. A checkpoint is a <see cref="SparseLu"/> and the number of its updates.
/// </summary>
internal sealed class FactoredTableau
{
    private readonly SparseMatrix matrix;
    private readonly int columns;
    private readonly LuElimination elimination;
    private readonly ForwardSolver forward;
    private readonly TransposedSolver transposed;
    private readonly Stack<Level> levels = [];
    private readonly Stack<SparseLu> spares = [];
    private readonly int[] counts;

    // By column, and all zero between calls.
    private readonly double[] sums;
    private readonly Bits marks;
    private SparseLu factors;
    private long otherWork;

    /// <summary>There is no basis until the first <see cref="Factorise"/>.</summary>
    public FactoredTableau(SparseMatrix matrix, Deadline deadline)
    {
        (this.matrix, columns, int rows) = (matrix, matrix.ColumnCount, matrix.RowCount);
        (elimination, forward, transposed, factors) = (new(matrix, deadline), new(rows), new(rows), new(rows, columns + rows));
        (counts, sums, marks, Row) = (new int[rows], new double[columns], new(columns), new(columns));
    }

    public Bits Basic => factors.Basic;

    /// <inheritdoc cref="SparseLu.Wear"/>
    public double Wear => factors.Wear;

    public bool IsFresh => factors.Updates == 0;

    /// <summary>The row, or the sum of rows, that was computed last.</summary>
    public SparseVector Row { get; }

    /// <summary>The row of B^-1 that <see cref="Row"/> came from, by row of A.</summary>
    public SparseVector InverseRow => transposed.Solution;

    /// <summary>The column, or the sum of columns, that was computed last.</summary>
    public SparseVector Column => forward.Solution;

    /// <summary>For each entry of the column, if asked for: its row of B^-1 times <see cref="InverseRow"/>.</summary>
    public double[] Overlaps => forward.Second;

    /// <summary>What the checkpoints' factors take.</summary>
    public long Bytes { get; private set; }

    /// <summary>About how many entries have been gone through so far.</summary>
    public long Work => otherWork + elimination.Work + forward.Work + transposed.Work;

    private bool IsRemembered => levels.TryPeek(out Level level) && level.Factors == factors;

    /// <summary>Goes to the basis that a <see cref="LuElimination"/> makes of some variables.</summary>
    public void Factorise(Bits wanted, double leastPivot)
    {
        elimination.Run(wanted, leastPivot);
        if (IsRemembered)
        {
            factors = spares.TryPop(out SparseLu? spare) ? spare : new(matrix.RowCount, columns + matrix.RowCount);
        }

        factors.Load(elimination, counts);
        otherWork += matrix.Values.Length + (12L * (matrix.RowCount + factors.Entries));
    }

    public void ComputeRow(int basic)
    {
        AddRow(basic, 1);
        SumRows();
    }

    /// <summary>Notes a term for <see cref="SumRows"/>.</summary>
    public void AddRow(int basic, double factor) => transposed.Add(factors.StepOfVariable[basic], factor);

    public void SumRows()
    {
        transposed.Solve(factors);
        Row.Clear();
        MultiplyRows();
        GatherSums();
        foreach (var (row, y) in InverseRow.Entries)
        {
            if (!Basic.Contains(columns + row))
            {
                Row.Add(columns + row, y);
            }
        }
    }

    /// <param name="nonbasic">The column's variable.</param>
    /// <param name="withOverlaps">Whether to compute the <see cref="Overlaps"/> too.</param>
    public void ComputeColumn(int nonbasic, bool withOverlaps)
    {
        AddColumn(nonbasic, 1);
        foreach (var (row, y) in withOverlaps ? InverseRow.Entries : [])
        {
            forward.Add(factors.StepOfRow[row], 0, y);
        }

        forward.Solve(factors, keepsSpike: true);
    }

    /// <summary>Notes a term for <see cref="SumColumns"/>.</summary>
    public void AddColumn(int nonbasic, double factor)
    {
        int[] steps = factors.StepOfRow;
        if (nonbasic >= columns)
        {
            forward.Add(steps[nonbasic - columns], factor);
            return;
        }

        ReadOnlySpan<int> rows = matrix.Transposed.ColumnsOf(nonbasic);
        ReadOnlySpan<double> values = matrix.Transposed.ValuesOf(nonbasic);
        for (int k = 0; k < rows.Length; k++)
        {
            forward.Add(steps[rows[k]], -factor * values[k]);
        }

        otherWork += rows.Length;
    }

    public void SumColumns() => forward.Solve(factors, keepsSpike: false);

    /// <summary>Whether a pivot came out the same in its column and in its row. Fresh factors are the best there are.</summary>
    public bool Agree(double inColumn, double inRow) =>
        Math.Abs(inColumn - inRow) < (IsFresh ? 0.5 : Tolerance.PivotError) * Math.Abs(inColumn);

    /// <summary>Exchanges the variables of the last <see cref="ComputeRow"/> and the last <see cref="ComputeColumn"/>.</summary>
    /// <param name="leaving">The row's variable.</param>
    /// <param name="entering">The column's variable.</param>
    /// <param name="pivot">Their entry of T.</param>
    public void Pivot(int leaving, int entering, double pivot)
    {
        // The solve was for minus the column.
        foreach (ref NonZero entry in forward.Spike.Entries)
        {
            entry.Value = -entry.Value;
        }

        factors.Update(leaving, entering, -pivot, transposed.Halfway, forward.Spike);
        otherWork += Row.Count + Column.Count + (4 * (transposed.Halfway.Count + forward.Spike.Count));
    }

    public void Push()
    {
        long added = IsRemembered ? 0 : factors.Bytes;
        levels.Push(new(factors, factors.Updates, Bytes));
        Bytes += added;
    }

    public void Pop()
    {
        if (!IsRemembered)
        {
            spares.Push(factors);
        }

        (factors, int updates, Bytes) = levels.Pop();
        factors.Truncate(updates);
    }

    // sums = -A'y. Marking stops paying once there have been as many terms as there are columns.
    private void MultiplyRows()
    {
        var (starts, indices, values, target, marked) = (matrix.Starts, matrix.Columns, matrix.Values, sums, marks);
        int terms = 0;
        foreach (var (row, y) in InverseRow.Entries)
        {
            int start = starts[row], end = starts[row + 1];
            if ((terms += end - start) <= columns)
            {
                for (int k = start; k < end; k++)
                {
                    target.At(indices.At(k)) -= y * values.At(k);
                    marked.Add(indices.At(k));
                }
            }
            else
            {
                for (int k = start; k < end; k++)
                {
                    target.At(indices.At(k)) -= y * values.At(k);
                }
            }
        }

        for (int word = 0; terms > columns && word < marked.Words.Length; word++)
        {
            marked.Words[word] = ulong.MaxValue >> Math.Max(0, ((word + 1) * Bits.PerWord) - columns);
        }

        otherWork += marked.Words.Length + (terms / 4) + Math.Min(terms, columns);
    }

    private void GatherSums()
    {
        var (entries, source, marked, basic, count) = (Row.Store, sums, marks.Words, Basic.Words, 0);
        for (int word = 0; word < marked.Length; word++)
        {
            ulong nonbasic = ~basic.At(word);
            for (ulong bits = marked[word]; bits != 0;)
            {
                int column = Bits.TakeLeast(word, ref bits);
                double sum = source.At(column);
                source.At(column) = 0;
                entries.At(count) = new(column, sum);
                count += (int)(nonbasic >> column) & (Math.Abs(sum) > Tolerance.Zero ? 1 : 0);
            }

            marked[word] = 0;
        }

        Row.Count = count;
    }

    private readonly record struct Level(SparseLu Factors, int Updates, long BytesBefore);
}
