using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bilevel.Lp;

/// <summary>
/// The condensed tableau T of a small or dense program, with every entry stored: (basic variables) = T (nonbasic variables).
/// There is no right-hand side, because rows are variables. The first basis is the rows, with T = A. Vectors have padded lengths.
/// <para>
/// A pivot on row r and column q changes every other row i by T[i, q] times one vector, the new row r less 1 in column q.
/// A pivot only notes that vector and the old column q, and a row catches up when it is asked for: in one pass, however many
/// pivots it is behind. At a leaf of the search most rows are never asked for. Meanwhile a row's weight is a guess: it grows
/// by half of what it would if the row were orthogonal to the pivot's.
/// </para>
/// <para>
/// Rows are copied on write. <see cref="Push"/> lets all rows catch up and notes where each lies; rows that change later go
/// to fresh slots, and <see cref="Pop"/> frees those again.
/// </para>
/// </summary>
internal sealed unsafe class DenseTableau : Partition, IDisposable
{
    // Fetching a column costs one pass for each pivot that some row is behind, so after this many all rows catch up.
    private const int MostPending = 24;
    private const int MostLevels = 1024;

    private readonly SparseMatrix matrix;
    private readonly int width;
    private readonly int height;
    private readonly long slotCapacity;
    private readonly int[] slots;

    // By row: the first update that it lacks.
    private readonly int[] versions;
    private readonly int[] counters = new int[2];
    private readonly Checkpoints<int> saved;
    private readonly Checkpoints<double> savedWeights;

    // One allocation: the updates, each a vector of `width` and a column of `height`; room to list those that a column or a
    // group of rows lacks; and the rows' slots.
    private readonly double* factors;
    private readonly double** vectors;
    private readonly double* store;
    private double* updates;
    private int pending;

    /// <param name="matrix">The matrix A.</param>
    /// <param name="budget">The bytes that may go to remembered levels. Pages cost nothing until they are written.</param>
    public DenseTableau(SparseMatrix matrix, long budget)
        : base(matrix.RowCount, matrix.ColumnCount)
    {
        (this.matrix, Column, Weights) = (matrix, Kernel.NewVector(matrix.RowCount), Kernel.NewVector(matrix.RowCount));
        (width, height) = (Kernel.Padded(matrix.ColumnCount), Kernel.Padded(matrix.RowCount));
        long levelSize = Math.Max(1, (long)height * width), scratch = MostPending * (width + height + (long)Kernel.Width);
        long levels = 1 + Math.Min(budget / (sizeof(double) * levelSize), MostLevels);
        slotCapacity = levels * height;
        updates = (double*)NativeMemory.AlignedAlloc((nuint)((scratch + (levels * levelSize)) * sizeof(double)), 64);
        store = updates + scratch;
        factors = Update(MostPending);
        vectors = (double**)(factors + (RowGroup.Size * MostPending));
        (slots, versions) = (Arrays.Filled(matrix.RowCount, -1), new int[height]);
        (saved, savedWeights) = (new(slots, Basic, Nonbasic, Places, counters), new(Weights));
        Reset();
    }

    /// <summary>The column that <see cref="Gather"/> fetched last.</summary>
    public double[] Column { get; }

    /// <summary>By row: the squared length of the dual edge along which its variable would leave, or a guess.</summary>
    public double[] Weights { get; }

    /// <summary>
    /// Whether a <see cref="Push"/> fits. Settling may take a slot for each row, and so may the level after it.
    /// </summary>
    public bool HasRoom => FreeSlot + (2 * slots.Length) <= slotCapacity;

    // Slots before the owned ones are shared with a checkpoint.
    private ref int OwnedSlot => ref counters[0];

    private ref int FreeSlot => ref counters[1];

    /// <summary>A row, which holds until the next call of any method.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Row(int row)
    {
        if (versions[row] < pending)
        {
            CatchUp(row);
        }

        return new(At(slots[row]), width);
    }

    /// <summary>byColumn += T' byRow.</summary>
    public void AddRows(double[] byRow, double[] byColumn)
    {
        for (int row = 0; row < slots.Length; row++)
        {
            if (byRow[row] != 0)
            {
                Kernel.Add(byColumn, byRow[row], Row(row));
            }
        }
    }

    /// <summary>byRow = T byColumn.</summary>
    public void Multiply(double[] byColumn, double[] byRow)
    {
        for (int row = 0; row < slots.Length; row++)
        {
            byRow[row] = Kernel.Dot(byColumn, Row(row));
        }
    }

    /// <summary>Returns to the first basis, free of rounding errors.</summary>
    public void Reset()
    {
        ResetPlaces();
        for (int row = 0; row < slots.Length; row++)
        {
            matrix.Expand(row, new(Own(row), width));
            Weights[row] = 1 + Kernel.Dot(new(At(slots[row]), width), new(At(slots[row]), width));
        }

        DropUpdates();
    }

    public double[] Gather(int column)
    {
        double[] entries = Column;
        int[] rows = slots;
        double* first = store + column;
        nint stride = width;
        for (int row = 0; row < rows.Length; row++)
        {
            entries[row] = first[rows[row] * stride];
        }

        nint count = 0;
        for (double* update = updates, end = Update(pending); update < end; update += width + height)
        {
            factors[count] = update[column];
            vectors[count] = update + width;
            count += update[column] != 0 ? 1 : 0;
        }

        fixed (double* sum = entries)
        {
            Kernel.Combine(sum, sum, height, factors, vectors, count);
        }

        Kernel.Scale(entries, 1, entries);
        return entries;
    }

    /// <summary>Exchanges the variables of a row and a column. The column must be the one gathered last.</summary>
    public void Pivot(int row, int column)
    {
        if (pending == MostPending)
        {
            Settle();
        }

        double inverse = 1 / Column[row];
        double* update = Update(pending);
        Kernel.Scale(new(update, width), -inverse, Row(row));
        double weight = Weights[row] * inverse * inverse;
        Kernel.AddSquares(Weights, weight / 2, Column);
        Column.CopyTo(new Span<double>(update + width, height));
        update[width + row] = 0;
        update[column] = inverse;
        new Span<double>(update, width).CopyTo(new(Own(row), width));
        update[column] = inverse - 1;
        versions[row] = ++pending;
        Weights[row] = weight;
        Swap(row, column);
    }

    /// <summary>Lets all rows catch up, which pays where many solves will start from this basis.</summary>
    public void Settle()
    {
        Span<int> group = stackalloc int[RowGroup.Size];
        int count = 0;
        for (int row = 0; row < slots.Length && pending > 0; row++)
        {
            group[count] = row;
            count += IsBehind(row) ? 1 : 0;
            if (count == RowGroup.Size)
            {
                CatchUp(group);
                count = 0;
            }
        }

        foreach (int row in group[..count])
        {
            CatchUp(row);
        }

        DropUpdates();
    }

    public void Push()
    {
        Settle();
        saved.Push();
        savedWeights.Push();
        OwnedSlot = FreeSlot;
    }

    public void Pop()
    {
        saved.Pop();
        savedWeights.Pop();
        DropUpdates();
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(updates);
        updates = null;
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

    private void DropUpdates()
    {
        Array.Clear(versions);
        pending = 0;
    }

    private bool IsBehind(int row)
    {
        double* update = Update(versions[row]), end = Update(pending);
        while (update < end && update[width + row] == 0)
        {
            update += width + height;
        }

        return update < end;
    }

    // Leaves the updates as they are, so they must be dropped afterwards.
    private void CatchUp(ReadOnlySpan<int> group)
    {
        nint count = 0, stride = width + height;
        nint a = width + group[0], b = width + group[1], c = width + group[2], d = width + group[3];
        double* next = factors, end = Update(pending);
        for (double* update = updates; update < end; update += stride)
        {
            (next[0], next[1], next[2], next[3]) = (update[a], update[b], update[c], update[d]);
            vectors[count] = update;
            nint isUsed = Math.Abs(update[a]) + Math.Abs(update[b]) + Math.Abs(update[c]) + Math.Abs(update[d]) != 0 ? 1 : 0;
            count += isUsed;
            next += isUsed * RowGroup.Size;
        }

        double** rows = stackalloc double*[2 * RowGroup.Size];
        double* squares = stackalloc double[RowGroup.Size];
        for (int k = 0; k < RowGroup.Size; k++)
        {
            rows[k] = At(slots[group[k]]);
            rows[RowGroup.Size + k] = Own(group[k]);
        }

        RowGroup.Combine(rows + RowGroup.Size, rows, width, factors, vectors, count, squares);
        for (int k = 0; k < RowGroup.Size; k++)
        {
            Weights[group[k]] = 1 + squares[k];
        }
    }

    // The row's entries in the updates' columns are cleared, so that a column catches up in the other rows only.
    private void CatchUp(int row)
    {
        nint count = 0;
        nint stride = width + height;
        nint own = width + row;
        double* ownFactors = factors, end = Update(pending);
        double** ownVectors = vectors;
        for (double* update = Update(versions[row]); update < end; update += stride)
        {
            ownFactors[count] = update[own];
            ownVectors[count] = update;
            count += update[own] != 0 ? 1 : 0;
            update[own] = 0;
        }

        versions[row] = pending;
        if (count > 0)
        {
            double* old = At(slots[row]);
            Weights[row] = 1 + Kernel.Combine(Own(row), old, width, ownFactors, ownVectors, count);
        }
    }
}
