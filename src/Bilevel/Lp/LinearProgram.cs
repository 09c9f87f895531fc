namespace Bilevel.Lp;

/// <summary>
/// min Cost'z subject to Lower &lt;= z &lt;= Upper, where z = (x, Ax). The columns are the variables 0 to n - 1 and the
/// rows' activities the variables n to n + m - 1, so a row has bounds and a cost like any column.
/// The owner changes bounds and costs in place; an engine reads them each time it solves.
/// </summary>
internal sealed class LinearProgram(SparseMatrix matrix)
{
    public SparseMatrix Matrix { get; } = matrix;

    public int Columns { get; } = matrix.ColumnCount;

    public int Rows { get; } = matrix.RowCount;

    public int Size => Columns + Rows;

    public double[] Lower { get; } = Kernel.NewVector(matrix.ColumnCount + matrix.RowCount);

    public double[] Upper { get; } = Kernel.NewVector(matrix.ColumnCount + matrix.RowCount);

    public double[] Cost { get; } = Kernel.NewVector(matrix.ColumnCount + matrix.RowCount);

    /// <summary>Shared by all copies. <see cref="Scaling"/> sets it.</summary>
    public Scales Scales { get => field ??= new(this, Arrays.Filled(Size, 1.0)); set; }

    /// <summary>Shared by all copies.</summary>
    public ExactData Exact { get; init; } = new();

    /// <summary>The engine that a test or a benchmark asks for, whatever suits the program. Copies keep it.</summary>
    public EngineKind? Engine { get; set; }

    /// <summary>The same matrix with bounds and costs of its own.</summary>
    public LinearProgram Copy()
    {
        var copy = new LinearProgram(Matrix) { Scales = Scales, Exact = Exact, Engine = Engine };
        CopyTo(copy);
        return copy;
    }

    /// <summary>A copy for other costs. To normalise those changes the scales, which a plain copy shares.</summary>
    public LinearProgram CopyWithOwnScales()
    {
        LinearProgram copy = Copy();
        copy.Scales = Scales.For(copy);
        return copy;
    }

    /// <summary>Gives a program of the same size these bounds and costs.</summary>
    public void CopyTo(LinearProgram other)
    {
        Lower.CopyTo(other.Lower, 0);
        Upper.CopyTo(other.Upper, 0);
        Cost.CopyTo(other.Cost, 0);
    }

    /// <summary>A variable's value at some values of the columns, and the sum of the sizes of its terms.</summary>
    public (double Value, double Size) Measure(int variable, double[] columns) =>
        variable < Columns ? (columns[variable], Math.Abs(columns[variable])) : Matrix.Measure(variable - Columns, columns);
}
