using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bilevel.Simplex;

/// <summary>
/// The condensed tableau T of a basis: (basic variables) = T (nonbasic variables). There is no right-hand side, because
/// rows are variables. The first basis is the rows, with T = A.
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
internal sealed unsafe class Tableau : IDisposable
{
    // Fetching a column costs one pass for each pivot that some row is behind, so after this many all rows catch up.
    private const int MostPending = 48;
    private const int MostLevels = 1024;

    private readonly SparseMatrix matrix;
    private readonly int width;
    private readonly int height;
    private readonly long slotCapacity;
    private readonly long updateCapacity;
    private readonly int[] slots;

    // By row: the first update that it lacks.
    private readonly int[] versions;
    private readonly int[] counters = new int[6];
    private readonly Checkpoints<int> saved;

    // One allocation: the rows' slots, then the updates, each a vector of `width` and a column of `height`.
    private readonly double* updates;
    private double* store;

    /// <param name="matrix">The matrix A.</param>
    /// <param name="budget">The bytes that may go to remembered levels. Pages cost nothing until they are written.</param>
    public Tableau(SparseMatrix matrix, long budget)
    {
        this.matrix = matrix;
        (width, height) = (Kernel.Padded(matrix.ColumnCount), Kernel.Padded(matrix.RowCount));
        long levelSize = Kernel.Width + ((long)height * width) + ((long)MostPending * (width + height));
        long levels = 1 + Math.Min(budget / (sizeof(double) * levelSize), MostLevels);
        (slotCapacity, updateCapacity) = (levels * height, levels * MostPending);
        store = (double*)NativeMemory.AlignedAlloc((nuint)(levels * levelSize * sizeof(double)), 64);
        updates = store + (slotCapacity * width);
        (slots, versions) = (Arrays.Filled(matrix.RowCount, -1), new int[height]);
        (Basic, Nonbasic, Places) = (new int[matrix.RowCount], new int[matrix.ColumnCount], new int[matrix.RowCount + matrix.ColumnCount]);
        Column = new double[height];
        saved = new(slots, versions, Basic, Nonbasic, Places, counters);
        Reset();
    }

    /// <summary>The variable of each row.</summary>
    public int[] Basic { get; }

    /// <summary>The variable of each column.</summary>
    public int[] Nonbasic { get; }

    /// <summary>For each variable its row, or the complement of its column.</summary>
    public int[] Places { get; }

    /// <summary>The column that <see cref="Gather"/> fetched last.</summary>
    public double[] Column { get; }

    /// <summary>The pivots whose rounding errors the entries hold.</summary>
    public ref int Age => ref counters[0];

    /// <summary>Whether there is space for all that can be written after a <see cref="Push"/>.</summary>
    public bool HasRoom => FreeSlot + slots.Length <= slotCapacity && FreeUpdate + MostPending <= updateCapacity;

    // Slots and updates before the owned ones are shared with a checkpoint.
    private ref int OwnedSlot => ref counters[1];

    private ref int FreeSlot => ref counters[2];

    private ref int OwnedUpdate => ref counters[3];

    private ref int PendingUpdate => ref counters[4];

    private ref int FreeUpdate => ref counters[5];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Row(int row)
    {
        if (versions[row] < FreeUpdate)
        {
            CatchUp(row);
        }

        return new(At(slots[row]), width);
    }

    /// <summary>Returns to the first basis, free of rounding errors.</summary>
    public void Reset()
    {
        for (int row = 0; row < Basic.Length; row++)
        {
            matrix.Expand(row, new(Own(row), width));
            Basic[row] = Nonbasic.Length + row;
            Places[Basic[row]] = row;
        }

        for (int column = 0; column < Nonbasic.Length; column++)
        {
            Nonbasic[column] = column;
            Places[column] = ~column;
        }

        Age = 0;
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

        Kernel.CatchUpColumn(entries, versions, PendingUpdate, FreeUpdate, updates + column, updates + width, width + height);
        return entries;
    }

    /// <summary>Exchanges the variables of a row and a column. The column must be the one gathered last.</summary>
    public void Pivot(int row, int column)
    {
        if (FreeUpdate - PendingUpdate >= MostPending)
        {
            CatchUpAll();
        }

        double inverse = 1 / Column[row];
        double* update = Update(FreeUpdate);
        Kernel.Scale(new(update, width), -inverse, Row(row));
        Column.CopyTo(new Span<double>(update + width, height));
        update[column] = inverse;
        new Span<double>(update, width).CopyTo(new(Own(row), width));
        update[column] = inverse - 1;
        versions[row] = ++FreeUpdate;

        (Basic[row], Nonbasic[column]) = (Nonbasic[column], Basic[row]);
        Places[Basic[row]] = row;
        Places[Nonbasic[column]] = ~column;
        Age++;
    }

    /// <summary>Brings every row up to date, which pays where many solves will start from this basis.</summary>
    public void CatchUpAll()
    {
        for (int row = 0; row < slots.Length; row++)
        {
            Row(row);
        }

        DropUpdates();
    }

    public void Push()
    {
        saved.Push();
        (OwnedSlot, OwnedUpdate) = (FreeSlot, FreeUpdate);
    }

    public void Pop() => saved.Pop();

    public void Dispose()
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

    private void DropUpdates() => Arrays.Fill(versions, PendingUpdate = FreeUpdate = OwnedUpdate);

    [SkipLocalsInit]
    private void CatchUp(int row)
    {
        double* factors = stackalloc double[MostPending];
        double** vectors = stackalloc double*[MostPending];
        int count = 0;
        double* end = Update(FreeUpdate);
        for (double* update = Update(versions[row]); update < end; update += width + height)
        {
            factors[count] = update[width + row];
            vectors[count] = update;
            count += factors[count] != 0 ? 1 : 0;
        }

        versions[row] = FreeUpdate;
        if (count > 0)
        {
            double* old = At(slots[row]);
            Kernel.Combine(Own(row), old, width, factors, vectors, count);
        }
    }
}
