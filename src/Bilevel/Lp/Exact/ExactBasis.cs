namespace Bilevel.Lp;

/// <summary>
/// A basis of z = (x, Ax) in rational arithmetic. Only its kernel has to be solved: the entries of the basic columns in the
/// nonbasic rows. Nothing is kept between solves, because a basis from floating point is mostly right as it stands.
/// </summary>
/// <param name="matrix">A.</param>
/// <param name="isBasic">By variable. It need not be a basis until <see cref="Complete"/> has mended it.</param>
/// <param name="limits">When to give up, and where elimination is charged.</param>
internal sealed class ExactBasis(ExactMatrix matrix, bool[] isBasic, Limits limits)
{
    private readonly Deadline deadline = limits.Deadline;
    private readonly int columns = matrix.Columns.Length;

    public bool[] IsBasic => isBasic;

    /// <summary>
    /// Computes the basic variables from the nonbasic ones. Where the kernel is singular, the columns that it leaves free become
    /// nonbasic at the values that they have, and the rows that it cannot meet become basic.
    /// </summary>
    public void Complete(Rational[] values)
    {
        int[] rows = [.. Enumerable.Range(0, matrix.Rows.Length).Where(row => !isBasic[columns + row])];
        var kernel = new ExactEquations(
            Array.ConvertAll(
                rows, row => Restrict(matrix.Rows[row], column => isBasic[column], values, -values[columns + row])),
            values,
            deadline)
        { Meter = limits.Meter };
        kernel.Solve();
        Array.Copy(kernel.IsDetermined, isBasic, columns);
        for (int k = 0; k < rows.Length; k++)
        {
            isBasic[columns + rows[k]] = !kernel.IsPivot[k];
        }

        for (int row = 0; row < matrix.Rows.Length; row++)
        {
            deadline.ThrowIfPassed();
            values[columns + row] = isBasic[columns + row] ? ExactMatrix.Dot(matrix.Rows[row], values) : values[columns + row];
        }
    }

    /// <summary>
    /// The same linear function of z in the nonbasic variables alone: d = c + (-A'y, y), with d zero on the basis.
    /// </summary>
    public Rational[] Reduce(Rational[] cost)
    {
        Rational[] y = [.. cost.Skip(columns).Select(entry => -entry)];
        ExactEquation[] equations =
        [
            .. from column in Enumerable.Range(0, columns)
               where isBasic[column]
               select Restrict(matrix.Columns[column], row => !isBasic[columns + row], y, -cost[column]),
        ];
        new ExactEquations(equations, y, deadline) { Meter = limits.Meter }.Solve();
        var reduced = new Rational[cost.Length];
        for (int variable = 0; variable < reduced.Length; variable++)
        {
            deadline.ThrowIfPassed();
            reduced[variable] = isBasic[variable] ? 0
                : variable < columns ? cost[variable] - ExactMatrix.Dot(matrix.Columns[variable], y)
                : cost[variable] + y[variable - columns];
        }

        return reduced;
    }

    private static ExactEquation Restrict(ExactTerm[] terms, Predicate<int> isUnknown, Rational[] values, Rational constant) =>
        new(
        Array.FindAll(terms, term => isUnknown(term.Index)),
        constant + ExactMatrix.Dot(Array.FindAll(terms, term => !isUnknown(term.Index)), values));
}
