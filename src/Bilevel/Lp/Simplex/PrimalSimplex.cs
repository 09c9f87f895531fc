namespace Bilevel.Lp;

/// <summary>
/// The bounded primal simplex method, for a feasible basis whose costs have changed. A nonbasic variable that lowers the
/// objective moves until it or a basic variable meets a bound; if nothing stops it the program is unbounded. Columns are
/// chosen by Devex weights and rows by the two-pass ratio test, both from Harris (1973). Stalling is broken by widening
/// the bounds of the basic variables.
/// </summary>
internal sealed class PrimalSimplex(LinearProgram program, DenseTableau tableau, BasicSolution solution)
{
    private readonly double[] weights = Kernel.NewVector(program.Columns);

    /// <summary>After <see cref="LpStatus.Unbounded"/>: the column that nothing stops, and the way it goes.</summary>
    public (int Column, double Sign) Unblocked { get; private set; }

    /// <summary>Whether the last run's outcome holds only for widened bounds.</summary>
    public bool HasWidened { get; private set; }

    public LpStatus Run(PivotBudget budget)
    {
        HasWidened = false;
        Arrays.Fill(weights, 1);
        while (!budget.IsSpent)
        {
            int column = PivotChoice.SteepestColumn(solution.Reduced, solution.Rise, solution.Fall, weights);
            if (column < 0)
            {
                return LpStatus.Optimal;
            }

            double sign = solution.Reduced[column] < 0 ? 1 : -1;
            double[] entries = tableau.Gather(column);
            var (row, step) = LeavingRow(entries, sign);
            double farBound = (sign > 0 ? program.Upper : program.Lower)[tableau.Nonbasic[column]];
            double span = Math.Abs(farBound - solution.NonbasicValues[column]);
            if (row < 0 && double.IsInfinity(span))
            {
                Unblocked = (column, sign);
                return LpStatus.Unbounded;
            }

            if (budget.Stalls(madeProgress: step > Tolerance.Primal))
            {
                Widen(budget);
            }
            else if (span <= step)
            {
                solution.Flip(column, farBound);
            }
            else
            {
                solution.Exchange(row, column, sign * entries[row] > 0 ? solution.Upper[row] : solution.Lower[row]);
                double weight = weights[column];
                weights[column] = 1;
                Kernel.RaiseToSquares(weights, weight, tableau.Row(row));
            }
        }

        return LpStatus.Doubt;
    }

    private (int Row, double Step) LeavingRow(double[] entries, double sign)
    {
        var (values, lower, upper) = (solution.Values, solution.Lower, solution.Upper);
        double limit = PivotChoice.PrimalStep(entries, sign, values, lower, upper) * (1 + Tolerance.Rounding);
        int row = double.IsFinite(limit) ? PivotChoice.LargestRowWithin(entries, sign, values, lower, upper, limit) : -1;
        if (row < 0)
        {
            return (row, double.PositiveInfinity);
        }

        double room = sign * entries[row] > 0 ? upper[row] - values[row] : values[row] - lower[row];
        return (row, Math.Max(0, room) / Math.Abs(entries[row]));
    }

    private void Widen(in PivotBudget budget)
    {
        HasWidened = true;
        for (int row = 0; row < program.Rows; row++)
        {
            solution.Lower[row] -= Tolerance.Perturbation * budget.Jitter(row);
            solution.Upper[row] += Tolerance.Perturbation * budget.Jitter(row);
        }
    }
}
