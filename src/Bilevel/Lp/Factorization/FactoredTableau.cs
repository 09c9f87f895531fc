namespace Bilevel.Lp;

/// <summary>
/// The tableau of a large sparse program, never formed: with [A, -I] split into the basis B and the rest N, T = -B^-1 N,
/// and each row or column takes one solve. B is a <see cref="SparseLu"/> times one elementary matrix for each pivot since
/// (the product form), so going back to a checkpoint only drops the newest of those. Edge weights are the squared norms of
/// the rows of B^-1, updated exactly (Forrest and Goldfarb 1992).
/// </summary>
internal sealed class FactoredTableau : Tableau
{
    private const int MostUpdates = 64;
    private const double LeastWeight = 1e-6;

    private readonly Deadline deadline;
    private readonly long budget;

    // For each pivot the gathered column, then the pivot itself as the last entry.
    private readonly SparseRows updates = new();
    private readonly Stack<Level> levels = [];
    private readonly Checkpoints<int> savedBasis;
    private readonly Checkpoints<double> savedWeights;
    private readonly double[] byRow;
    private readonly double[] byPlace;
    private readonly double[] byVariable;

    // A row of B^-1, and the row of T that it gives.
    private readonly double[] inverseRow;
    private readonly double[] row;
    private int cachedRow = -1;
    private SparseLu factors = null!;
    private int firstUpdate;
    private long levelBytes;

    public FactoredTableau(SparseMatrix matrix, long budget, Deadline deadline)
        : base(matrix)
    {
        (this.budget, this.deadline) = (budget, deadline);
        byRow = Kernel.NewVector(matrix.RowCount);
        (byPlace, inverseRow) = (Kernel.NewVector(matrix.RowCount), Kernel.NewVector(matrix.RowCount));
        (byVariable, row) = (Kernel.NewVector(matrix.ColumnCount), Kernel.NewVector(matrix.ColumnCount));
        (savedBasis, savedWeights) = (new(Basic, Nonbasic, Places), new(Weights));
        Reset();
    }

    public override bool HasRoom => levelBytes + (12L * updates.Entries) < budget;

    public override bool HasCheapRows => false;

    public override ReadOnlySpan<double> Row(int index)
    {
        if (cachedRow != index)
        {
            Array.Clear(byPlace);
            Array.Clear(row);
            byPlace[index] = 1;
            AddRowsOfPlaces(row);
            cachedRow = index;
        }

        return row;
    }

    public override double[] Gather(int column)
    {
        Array.Clear(byRow);
        SubtractColumn(Nonbasic[column], 1);
        Solve(Column);
        Kernel.Scale(Column, 1, Column);
        return Column;
    }

    public override void Pivot(int index, int column)
    {
        double pivot = Column[index];
        Row(index);
        double weight = Kernel.Dot(inverseRow, inverseRow);
        inverseRow.CopyTo(byRow, 0);
        Solve(byPlace);
        for (int place = 0; place < Basic.Length; place++)
        {
            if (Column[place] != 0 && place != index)
            {
                double ratio = Column[place] / pivot;
                Weights[place] = Math.Max(Weights[place] + (ratio * ((ratio * weight) - (2 * byPlace[place]))), LeastWeight);
                updates.Add(place, Column[place]);
            }
        }

        updates.Add(index, pivot);
        updates.EndRow();
        Weights[index] = Math.Max(weight / (pivot * pivot), LeastWeight);
        Swap(index, column);

        // The new row is wanted next, and is the old one rescaled.
        Kernel.Scale(row, -1 / pivot, row);
        Kernel.Scale(inverseRow, -1 / pivot, inverseRow);
        row[column] = 1 / pivot;
        if ((updates.Count - firstUpdate) % MostUpdates == 0
            || updates.EntriesFrom(firstUpdate) > 4 * (factors.Entries + Places.Length))
        {
            Refresh();
        }
    }

    public override void AddRows(double[] byBasic, double[] byColumn)
    {
        byBasic.CopyTo(byPlace, 0);
        AddRowsOfPlaces(byColumn);
        cachedRow = -1;
    }

    public override void Multiply(double[] byColumn, double[] byBasic)
    {
        Array.Clear(byRow);
        for (int column = 0; column < Nonbasic.Length; column++)
        {
            SubtractColumn(Nonbasic[column], byColumn[column]);
        }

        Solve(byBasic);
    }

    public override void Settle() => Refresh();

    public override bool Refresh()
    {
        if (LuElimination.Factorise(Matrix, this, deadline) is not SparseLu fresh)
        {
            return false;
        }

        (factors, firstUpdate) = (fresh, levels.TryPeek(out Level? level) ? level.UpdateCount : 0);
        updates.Truncate(firstUpdate);
        return true;
    }

    public override void Reset()
    {
        base.Reset();
        Arrays.Fill(Weights, 1);
        cachedRow = -1;
        Refresh();
    }

    public override void Push()
    {
        bool isNew = !levels.TryPeek(out Level? last) || last.Factors != factors;
        levels.Push(new(factors, firstUpdate, updates.Count, levelBytes));

        // The basic solution's checkpoint is counted here too.
        levelBytes += (40L * Places.Length) + (isNew ? (24L * factors.Entries) + (32L * Basic.Length) : 0);
        savedBasis.Push();
        savedWeights.Push();
    }

    public override void Pop()
    {
        (factors, firstUpdate, int updateCount, levelBytes) = levels.Pop();
        updates.Truncate(updateCount);
        savedBasis.Pop();
        savedWeights.Pop();
        cachedRow = -1;
    }

    public override void Dispose()
    {
    }

    // byRow -= factor * (the variable's column of [A, -I]).
    private void SubtractColumn(int variable, double factor)
    {
        if (variable >= Nonbasic.Length)
        {
            byRow[variable - Nonbasic.Length] += factor;
            return;
        }

        ReadOnlySpan<int> rows = Matrix.Transposed.ColumnsOf(variable);
        ReadOnlySpan<double> values = Matrix.Transposed.ValuesOf(variable);
        for (int k = 0; k < rows.Length; k++)
        {
            byRow[rows[k]] -= factor * values[k];
        }
    }

    // result = B^-1 byRow. A pivot on entry p of column t turns x into x - (x_r / p) t, with -x_r / p in its own place r.
    private void Solve(double[] result)
    {
        factors.Solve(byRow, result);
        for (int update = firstUpdate; update < updates.Count; update++)
        {
            int place = updates.IndicesOf(update)[^1];
            if (result[place] != 0)
            {
                double step = result[place] / updates.ValuesOf(update)[^1];
                updates.Subtract(update, step, result);
                result[place] = -step;
            }
        }
    }

    // byColumn += T' byPlace = -N' y, by way of y = B'^-1 byPlace, which is left in inverseRow.
    private void AddRowsOfPlaces(double[] byColumn)
    {
        for (int update = updates.Count - 1; update >= firstUpdate; update--)
        {
            int place = updates.IndicesOf(update)[^1];
            double own = byPlace[place];
            byPlace[place] = 0;
            byPlace[place] = -(own + updates.Dot(update, byPlace)) / updates.ValuesOf(update)[^1];
        }

        factors.SolveTransposed(byPlace, inverseRow);
        Array.Clear(byVariable);
        Matrix.AddTransposed(-1, inverseRow, byVariable);
        int[] nonbasic = Nonbasic;
        for (int column = 0; column < nonbasic.Length; column++)
        {
            int variable = nonbasic[column];
            byColumn[column] += variable < nonbasic.Length ? byVariable[variable] : inverseRow[variable - nonbasic.Length];
        }
    }

    private sealed record Level(SparseLu Factors, int FirstUpdate, int UpdateCount, long BytesBefore);
}
