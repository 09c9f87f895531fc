using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bilevel.Simplex;

/// <summary>
/// The tableau of a small or dense program, with every entry stored.
/// <para>
/// A pivot on row r and column q changes every other row i by T[i, q] times one vector, the new row r less 1 in column q.
/// Most rows are never looked at before the search backtracks, so a pivot only notes that vector and the old column q, and
/// a row catches up when it is asked for: in one pass, however many pivots it is behind.
/// </para>
/// <para>
/// Rows are copied on write. <see cref="Push"/> only notes where each row lies; rows that change later go to fresh slots,
/// and <see cref="Pop"/> frees those again.
/// </para>
/// </summary>
internal sealed unsafe class DenseTableau : Tableau
{
    // Fetching a column costs one pass for each pivot that some row is behind, so after this many all rows catch up.
    private const int MostPending = 32;
    private const int MostLevels = 1024;

    private readonly int width;
    private readonly int height;
    private readonly long slotCapacity;
    private readonly long updateCapacity;
    private readonly int[] slots;

    // By row: the first update that it lacks.
    private readonly double[] versions;
    private readonly int[] counters = new int[5];
    private readonly Checkpoints<int> saved;
    private readonly Checkpoints<double> savedRows;

    // One allocation: the rows' slots, then the updates, each a vector of `width` and a column of `height`,
    // then room to list the updates that one row lacks.
    private readonly double* updates;
    private readonly double* factors;
    private readonly double** vectors;
    private double* store;

    /// <param name="matrix">The matrix A.</param>
    /// <param name="budget">The bytes that may go to remembered levels. Pages cost nothing until they are written.</param>
    public DenseTableau(SparseMatrix matrix, long budget)
        : base(matrix)
    {
        (width, height) = (Kernel.Padded(matrix.ColumnCount), Kernel.Padded(matrix.RowCount));
        long levelSize = Kernel.Width + ((long)height * width) + ((long)MostPending * (width + height));
        long levels = 1 + Math.Min(budget / (sizeof(double) * levelSize), MostLevels);
        (slotCapacity, updateCapacity) = (levels * height, levels * MostPending);
        store = (double*)NativeMemory.AlignedAlloc((nuint)(((levels * levelSize) + (2 * MostPending)) * sizeof(double)), 64);
        factors = store + (levels * levelSize);
        vectors = (double**)(factors + MostPending);
        updates = store + (slotCapacity * width);
        (slots, versions) = (Arrays.Filled(matrix.RowCount, -1), new double[height]);
        (saved, savedRows) = (new(slots, Basic, Nonbasic, Places, counters), new(versions, Weights));
        Reset();
    }

    public override bool HasCheapRows => true;

    public override bool HasRoom => FreeSlot + slots.Length <= slotCapacity && FreeUpdate + MostPending <= updateCapacity;

    // Slots and updates before the owned ones are shared with a checkpoint.
    private ref int OwnedSlot => ref counters[1];

    private ref int FreeSlot => ref counters[2];

    private ref int OwnedUpdate => ref counters[3];

    private ref int PendingUpdate => ref counters[4];

    private ref int FreeUpdate => ref counters[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override ReadOnlySpan<double> Row(int row)
    {
        if (versions[row] < FreeUpdate)
        {
            CatchUp(row);
        }

        return new(At(slots[row]), width);
    }

    public override double ExactWeight(int row)
    {
        Row(row);
        return Weights[row];
    }

    public override void AddRows(double[] byRow, double[] byColumn)
    {
        for (int row = 0; row < slots.Length; row++)
        {
            if (byRow[row] != 0)
            {
                Kernel.Add(byColumn, byRow[row], Row(row));
            }
        }
    }

    public override void Multiply(double[] byColumn, double[] byRow)
    {
        for (int row = 0; row < slots.Length; row++)
        {
            byRow[row] = Kernel.Dot(byColumn, Row(row));
        }
    }

    public override bool Refresh() => false;

    public override void Reset()
    {
        base.Reset();
        for (int row = 0; row < slots.Length; row++)
        {
            Matrix.Expand(row, new(Own(row), width));
            Weigh(row);
        }

        DropUpdates();
    }

    public override double[] Gather(int column)
    {
        double[] entries = Column;
        int[] rows = slots;
        double* first = store + column;
        nint stride = width;
        for (int row = 0; row < rows.Length; row++)
        {
            entries[row] = first[rows[row] * stride];
        }

        Kernel.CatchUpColumn(entries, versions, PendingUpdate, FreeUpdate, updates + column, updates + width, width + height);
        return entries;
    }

    public override void Pivot(int row, int column)
    {
        if (FreeUpdate - PendingUpdate >= MostPending)
        {
            Settle();
        }

        double inverse = 1 / Column[row];
        double* update = Update(FreeUpdate);
        Kernel.Scale(new(update, width), -inverse, Row(row));
        Column.CopyTo(new Span<double>(update + width, height));
        update[column] = inverse;
        new Span<double>(update, width).CopyTo(new(Own(row), width));
        update[column] = inverse - 1;
        versions[row] = ++FreeUpdate;
        Weigh(row);
        Swap(row, column);
    }

    public override void Settle()
    {
        for (int row = 0; row < slots.Length; row++)
        {
            Row(row);
        }

        DropUpdates();
    }

    public override void Push()
    {
        saved.Push();
        savedRows.Push();
        (OwnedSlot, OwnedUpdate) = (FreeSlot, FreeUpdate);
    }

    public override void Pop()
    {
        saved.Pop();
        savedRows.Pop();
    }

    public override void Dispose()
    {
        NativeMemory.AlignedFree(store);
        store = null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* At(int slot) => store + ((nint)slot * width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Update(int index) => updates + ((nint)index * (width + height));

    // A slot for the row that no checkpoint shares. The caller fills it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Own(int row)
    {
        if (slots[row] < OwnedSlot)
        {
            slots[row] = FreeSlot++;
        }

        return At(slots[row]);
    }

    private void Weigh(int row) => Weights[row] = 1 + Kernel.Dot(new(At(slots[row]), width), new(At(slots[row]), width));

    private void DropUpdates() => Arrays.Fill(versions, PendingUpdate = FreeUpdate = OwnedUpdate);

    private void CatchUp(int row)
    {
        nint count = 0;
        nint stride = width + height;
        nint own = width + row;
        double* ownFactors = factors, end = Update(FreeUpdate);
        double** ownVectors = vectors;
        for (double* update = Update((int)versions[row]); update < end; update += stride)
        {
            if (update[own] != 0)
            {
                ownFactors[count] = update[own];
                ownVectors[count++] = update;
            }
        }

        versions[row] = FreeUpdate;
        if (count > 0)
        {
            double* old = At(slots[row]);
            Weights[row] = 1 + Kernel.Combine(Own(row), old, width, ownFactors, ownVectors, count);
        }
    }
}
