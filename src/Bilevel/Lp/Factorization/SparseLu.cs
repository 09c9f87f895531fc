namespace Bilevel.Lp;

/// <summary>
/// The LU factors of a basis B, whose columns are those of [A, -I] for the basic variables. They never change.
/// <para>
/// Most of a basis is triangular. Columns with one entry left go first and rows with one entry left next, neither of which
/// causes fill; what remains is eliminated column by column, shortest first, each on the sparsest row among its large
/// entries (Suhl and Suhl 1990). Vectors "by place" follow the order of the basis, vectors "by row" that of A.
/// </para>
/// </summary>
internal sealed class SparseLu
{
    // The steps for the basic rows, which need no arithmetic, come first; `upper` has one row for each of the others.
    private readonly int slackSteps;
    private readonly int[] pivotRows;
    private readonly int[] places;
    private readonly double[] diagonal;
    private readonly SparseRows upper;

    // The eliminations that have any multiplier, and the pivot row of each.
    private readonly SparseRows lower;
    private readonly int[] lowerRows;

    internal SparseLu(
        int slackSteps, int[] pivotRows, int[] places, double[] diagonal, SparseRows upper, SparseRows lower, int[] lowerRows) =>
        (this.slackSteps, this.pivotRows, this.places, this.diagonal, this.upper, this.lower, this.lowerRows) =
        (slackSteps, pivotRows, places, diagonal, upper, lower, lowerRows);

    public int Entries => upper.Entries + lower.Entries;

    /// <summary>Solves B x = b. The vector b is used up.</summary>
    public void Solve(double[] byRow, double[] byPlace)
    {
        for (int k = 0; k < lower.Count; k++)
        {
            lower.Subtract(k, byRow[lowerRows[k]], byRow);
        }

        for (int step = pivotRows.Length - 1; step >= slackSteps; step--)
        {
            double value = byRow[pivotRows[step]];
            value = byPlace[places[step]] = Math.Abs(value) > Tolerance.Zero ? value / diagonal[step] : 0;
            upper.Subtract(step - slackSteps, value, byRow);
        }

        for (int step = 0; step < slackSteps; step++)
        {
            byPlace[places[step]] = -byRow[pivotRows[step]];
        }
    }

    /// <summary>Solves B'y = c.</summary>
    public void SolveTransposed(double[] byPlace, double[] byRow)
    {
        for (int step = 0; step < slackSteps; step++)
        {
            byRow[pivotRows[step]] = -byPlace[places[step]];
        }

        for (int step = slackSteps; step < pivotRows.Length; step++)
        {
            double value = byPlace[places[step]] - upper.Dot(step - slackSteps, byRow);
            byRow[pivotRows[step]] = Math.Abs(value) > Tolerance.Zero ? value / diagonal[step] : 0;
        }

        for (int k = lower.Count - 1; k >= 0; k--)
        {
            byRow[lowerRows[k]] -= lower.Dot(k, byRow);
        }
    }
}
