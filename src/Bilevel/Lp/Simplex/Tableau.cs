using System.Diagnostics;

namespace Bilevel.Lp;

/// <summary>
/// The condensed tableau T of a basis: (basic variables) = T (nonbasic variables). There is no right-hand side, because
/// rows are variables. The first basis is the rows, with T = A. Vectors have padded lengths.
/// </summary>
internal abstract class Tableau(SparseMatrix matrix) : IDisposable
{
    /// <summary>The variable of each row.</summary>
    public int[] Basic { get; } = new int[matrix.RowCount];

    /// <summary>The variable of each column.</summary>
    public int[] Nonbasic { get; } = new int[matrix.ColumnCount];

    /// <summary>For each variable its row, or the complement of its column.</summary>
    public int[] Places { get; } = new int[matrix.RowCount + matrix.ColumnCount];

    /// <summary>The column that <see cref="Gather"/> fetched last.</summary>
    public double[] Column { get; } = Kernel.NewVector(matrix.RowCount);

    /// <summary>By row: the squared length of the dual edge along which its variable would leave, or a guess.</summary>
    public double[] Weights { get; } = Kernel.NewVector(matrix.RowCount);

    /// <summary>Whether there is space for all that can be written after a <see cref="Push"/>.</summary>
    public abstract bool HasRoom { get; }

    /// <summary>Whether rows are cheap enough to look at many for each pivot.</summary>
    public abstract bool HasCheapRows { get; }

    protected SparseMatrix Matrix => matrix;

    /// <summary>A row, which holds until the next call of any method.</summary>
    public abstract ReadOnlySpan<double> Row(int row);

    public abstract double[] Gather(int column);

    /// <summary>Exchanges the variables of a row and a column. The column must be the one gathered last.</summary>
    public abstract void Pivot(int row, int column);

    /// <summary>byColumn += T' byRow.</summary>
    public abstract void AddRows(double[] byRow, double[] byColumn);

    /// <summary>byRow = T byColumn.</summary>
    public abstract void Multiply(double[] byColumn, double[] byRow);

    /// <summary>Does now the work that was put off, which pays where many solves will start from this basis.</summary>
    public abstract void Settle();

    /// <summary>Sheds rounding errors and keeps the basis. False if that takes a <see cref="Reset"/> and new pivots.</summary>
    public abstract bool Refresh();

    /// <summary>Returns to the first basis, free of rounding errors.</summary>
    public virtual void Reset()
    {
        for (int variable = 0; variable < Places.Length; variable++)
        {
            int row = variable - Nonbasic.Length;
            (row < 0 ? ref Nonbasic[variable] : ref Basic[row]) = variable;
            Places[variable] = row < 0 ? ~variable : row;
        }
    }

    /// <summary>Remembers the present state for the matching <see cref="Pop"/>.</summary>
    public abstract void Push();

    public abstract void Pop();

    public abstract void Dispose();

    protected void Swap(int row, int column)
    {
        Debug.Assert(Places[Basic[row]] == row && Places[Nonbasic[column]] == ~column, "The basis has lost a variable.");
        (Basic[row], Nonbasic[column]) = (Nonbasic[column], Basic[row]);
        Places[Basic[row]] = row;
        Places[Nonbasic[column]] = ~column;
    }
}
