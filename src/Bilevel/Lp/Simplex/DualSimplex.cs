namespace Bilevel.Lp;

/// <summary>
/// The bounded dual simplex method. The basis stays dual feasible while basic variables outside their bounds leave it.
/// <para>
/// Let row r have to move by sign s (+1 up to its lower bound, -1 down to its upper). A step t turns the reduced costs
/// into d - t s T[r] and raises the objective by t times the violation. The first column whose reduced cost reaches zero
/// enters; if none does, the row proves infeasibility. Rows are chosen by steepest edge (Forrest and Goldfarb 1992),
/// columns by the two-pass ratio test of Harris (1973), and stalling is broken by perturbing the costs. A column whose
/// whole range is too little flips to its other bound instead of entering, as in a <see cref="LongStep"/>.
/// </para>
/// </summary>
internal sealed class DualSimplex(LinearProgram program, DenseTableau tableau, BasicSolution solution)
{
    // A flip costs a ratio test and a column. In a smaller tableau than this, the pivot that it saves costs hardly more.
    private const long LeastEntriesForFlips = 50_000;

    private readonly bool flips = (long)program.Rows * program.Columns >= LeastEntriesForFlips;

    /// <summary>
    /// After <see cref="LpStatus.Infeasible"/>: the row that cannot reach its bound, and the way it would have to go.
    /// </summary>
    public (int Row, double Sign) Blocked { get; private set; }

    /// <summary>Optimal means primal feasible; the costs may have been shifted on the way.</summary>
    public LpStatus Run(double cutoff, PivotBudget budget)
    {
        bool canCutOff = double.IsFinite(cutoff) && solution.HasTrueCosts;
        while (!budget.IsSpent)
        {
            if (canCutOff && solution.Objective > cutoff)
            {
                return LpStatus.CutOff;
            }

            int row = PivotChoice.SteepestRow(solution.Values, solution.Lower, solution.Upper, tableau.Weights);
            if (row < 0)
            {
                return LpStatus.Optimal;
            }

            double sign = solution.Values[row] < solution.Lower[row] ? 1 : -1;
            int column = EnteringColumn(row, sign);
            while (flips && column >= 0 && TryFlip(row, column, sign))
            {
                column = EnteringColumn(row, sign);
            }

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
        PivotChoice.DualStep(tableau.Row(row), sign, solution.Reduced, solution.Rise, solution.Fall, slack);

    private int EnteringColumn(int row, double sign)
    {
        double step = Step(row, sign, Tolerance.Dual);
        return double.IsInfinity(step)
            ? -1
            : PivotChoice.LargestWithin(
                tableau.Row(row), sign, solution.Reduced, solution.Rise, solution.Fall, step * (1 + Tolerance.Rounding));
    }

    // A variable whose whole range does not take the row to its bound goes to its other bound, and the step goes on past it.
    private bool TryFlip(int row, int column, double sign)
    {
        double entry = sign * tableau.Row(row)[column];
        double far = (entry > 0 ? program.Upper : program.Lower)[tableau.Nonbasic[column]];
        double distance = sign > 0 ? solution.Lower[row] - solution.Values[row] : solution.Values[row] - solution.Upper[row];
        if (!(entry * (far - solution.NonbasicValues[column]) < distance - (2 * Tolerance.Primal)))
        {
            return false;
        }

        tableau.Gather(column);
        solution.Flip(column, far);
        return true;
    }

    private void Perturb(in PivotBudget budget)
    {
        for (int column = 0; column < program.Columns; column++)
        {
            double away = solution.Rise[column] - solution.Fall[column];
            solution.ShiftCost(column, solution.Reduced[column] + (away * Tolerance.Perturbation * budget.Jitter(column)));
        }
    }
}
