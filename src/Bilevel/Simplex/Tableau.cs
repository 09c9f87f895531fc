using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bilevel.Simplex;

/// <summary>
/// The condensed tableau T of a basis: (basic variables) = T (nonbasic variables). There is no right-hand side, because
/// rows are variables. The first basis is the rows, with T = A.
/// <para>
/// Rows are copied on write. <see cref="Push"/> only notes where each row lies; a later pivot writes the rows that it
/// changes to fresh slots and leaves the others shared, and <see cref="Pop"/> frees those slots again.
/// </para>
/// </summary>
internal sealed unsafe class Tableau : IDisposable
{
    private const int MostLevels = 1024;

    private readonly SparseMatrix matrix;
    private readonly int width;
    private readonly int capacity;
    private readonly int[] slots;
    private readonly Checkpoints<int> saved;

    // The first slot that no checkpoint shares, the first free slot, and the pivots since the last reset.
    private readonly int[] counters = new int[3];
    private double* store;

    /// <param name="matrix">The matrix A.</param>
    /// <param name="budget">The bytes that may go to remembered rows. Pages cost nothing until they are written.</param>
    public Tableau(SparseMatrix matrix, long budget)
    {
        this.matrix = matrix;
        int rows = matrix.RowCount;
        width = Kernel.Padded(matrix.ColumnCount);
        capacity = rows + (int)Math.Min(budget / (sizeof(double) * Math.Max(width, 1)), (long)MostLevels * rows);
        store = (double*)NativeMemory.AlignedAlloc((nuint)((((long)capacity * width) + Kernel.Width) * sizeof(double)), 64);
        slots = new int[rows];
        Basic = new int[rows];
        Nonbasic = new int[matrix.ColumnCount];
        Places = new int[rows + matrix.ColumnCount];
        Column = Kernel.NewVector(rows);
        saved = new(slots, Basic, Nonbasic, Places, counters);
        Array.Fill(slots, -1);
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
    public int Age => counters[2];

    /// <summary>Whether every row could be written once more after a <see cref="Push"/>.</summary>
    public bool HasRoom => FirstFree + slots.Length <= capacity;

    private ref int FirstOwned => ref counters[0];

    private ref int FirstFree => ref counters[1];

    public ReadOnlySpan<double> Row(int row) => new(At(slots[row]), width);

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

        counters[2] = 0;
    }

    public double[] Gather(int column)
    {
        double[] entries = Column;
        int[] places = slots;
        for (int row = 0; row < places.Length; row++)
        {
            entries[row] = At(places[row])[column];
        }

        return entries;
    }

    /// <summary>Exchanges the variables of a row and a column. The column must be the one gathered last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pivot(int row, int column)
    {
        double[] entries = Column;
        double inverse = 1 / entries[row];
        double* old = At(slots[row]);
        double* pivotRow = Own(row);
        Kernel.Scale(pivotRow, old, -inverse, width);
        pivotRow[column] = inverse;
        for (int i = 0; i < slots.Length; i++)
        {
            double factor = entries[i];
            if (Math.Abs(factor) > Tolerance.Zero && i != row)
            {
                double* source = At(slots[i]);
                double* target = Own(i);
                Kernel.Eliminate(target, source, factor, pivotRow, width);
                target[column] = factor * inverse;
            }
        }

        (Basic[row], Nonbasic[column]) = (Nonbasic[column], Basic[row]);
        Places[Basic[row]] = row;
        Places[Nonbasic[column]] = ~column;
        counters[2]++;
    }

    public void Push()
    {
        saved.Push();
        FirstOwned = FirstFree;
    }

    public void Pop() => saved.Pop();

    public void Dispose()
    {
        NativeMemory.AlignedFree(store);
        store = null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* At(int slot) => store + ((nint)slot * width);

    // A slot for the row that no checkpoint shares. The caller fills it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Own(int row)
    {
        if (slots[row] < FirstOwned)
        {
            slots[row] = FirstFree++;
        }

        return At(slots[row]);
    }
}
