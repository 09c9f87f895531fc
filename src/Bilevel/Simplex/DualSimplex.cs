namespace Bilevel.Simplex;

/// <summary>
/// The bounded dual simplex method. The basis stays dual feasible while basic variables outside their bounds leave it.
/// <para>
/// Let row r have to move by sign s (+1 up to its lower bound, -1 down to its upper). A step t turns the reduced costs
/// into d - t s T[r] and raises the objective by t times the violation. The first column whose reduced cost reaches zero
/// enters; if none does, the row proves infeasibility. Rows are chosen by exact steepest edge (Forrest and Goldfarb 1992),
/// columns by the two-pass ratio test of Harris (1973), and stalling is broken by perturbing the costs.
/// </para>
/// </summary>
internal sealed class DualSimplex(LinearProgram program, Tableau tableau, BasicSolution solution, Deadline deadline)
{
    private const double Perturbation = 1e-7;

    // How many times smaller than last known a weight is taken to be at most.
    private const double Shrinkage = 4;

    private readonly int[] violated = new int[program.Rows];
    private readonly double[] squares = Kernel.NewVector(program.Rows);

    /// <summary>
    /// After <see cref="LpStatus.Infeasible"/>: the row that cannot reach its bound, and the way it would have to go.
    /// </summary>
    public (int Row, double Sign) Blocked { get; private set; }

    /// <summary>Optimal means primal feasible; the costs may have been shifted on the way.</summary>
    public LpStatus Run(double cutoff)
    {
        var budget = new PivotBudget(program, deadline);
        bool canCutOff = double.IsFinite(cutoff) && solution.HasTrueCosts;
        while (!budget.IsSpent)
        {
            if (canCutOff && solution.Objective > cutoff)
            {
                return LpStatus.CutOff;
            }

            int row = SteepestRow();
            if (row < 0)
            {
                return LpStatus.Optimal;
            }

            double sign = solution.Values[row] < solution.Lower[row] ? 1 : -1;
            int column = EnteringColumn(row, sign);
            if (column < 0)
            {
                Blocked = (row, sign);
                return LpStatus.Infeasible;
            }

            if (budget.Stalls(madeProgress: Math.Abs(solution.Reduced[column]) > Tolerance.Dual))
            {
                Perturb(budget);
                canCutOff = false;
                continue;
            }

            tableau.Gather(column);
            solution.Exchange(row, column, sign > 0 ? solution.Lower[row] : solution.Upper[row]);
        }

        return LpStatus.Doubt;
    }

    /// <summary>The longest step along a row that keeps the basis dual feasible, up to the slack.</summary>
    public double Step(int row, double sign, double slack) =>
        Kernel.DualStep(tableau.Row(row), sign, solution.Reduced, solution.Rise, solution.Fall, slack);

    // An exact weight may cost a row's catching up, so it is only asked for where the last known one gives the row a chance.
    private int SteepestRow()
    {
        Span<int> rows =
            violated.AsSpan(0, Kernel.ListViolated(solution.Values, solution.Lower, solution.Upper, squares, violated));
        double[] weights = tableau.Weights;
        var (best, steepest) = (-1, 0.0);
        foreach (int row in rows)
        {
            if (squares[row] > steepest * weights[row])
            {
                (best, steepest) = (row, squares[row] / weights[row]);
            }
        }

        steepest = best < 0 ? 0 : squares[best] / tableau.ExactWeight(best);
        foreach (int row in rows)
        {
            if (Shrinkage * squares[row] > steepest * weights[row] && squares[row] > steepest * tableau.ExactWeight(row))
            {
                (best, steepest) = (row, squares[row] / weights[row]);
            }
        }

        return best;
    }

    private int EnteringColumn(int row, double sign)
    {
        double step = Step(row, sign, Tolerance.Dual);
        return double.IsInfinity(step)
            ? -1
            : Kernel.LargestWithin(tableau.Row(row), sign, solution.Reduced, solution.Rise, solution.Fall, step * (1 + 1e-15));
    }

    private void Perturb(in PivotBudget budget)
    {
        for (int column = 0; column < program.Columns; column++)
        {
            double away = solution.Rise[column] - solution.Fall[column];
            solution.ShiftCost(column, solution.Reduced[column] + (away * Perturbation * budget.Jitter(column)));
        }
    }
}
