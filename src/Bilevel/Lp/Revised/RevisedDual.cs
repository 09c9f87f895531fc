namespace Bilevel.Lp;

/// <summary>
/// The method of <see cref="DualSimplex"/> on a <see cref="FactoredTableau"/>, with a <see cref="LongStep"/> for its ratio test.
/// A pivot touches only the entries of its row and its column.
/// </summary>
internal sealed class RevisedDual(LinearProgram program, FactoredTableau tableau, RevisedSolution solution, LongStep longStep)
{
    // A row is chosen again if its weight turns out to be so many times what it was taken for.
    private const double MostMisjudged = 4;

    private readonly Pricing pricing = new(tableau, solution, solution.Weights, isDual: true);

    /// <summary>
    /// After <see cref="LpStatus.Infeasible"/>: the variable that cannot reach its bound, and the way it would have to go. Its
    /// row is the tableau's last.
    /// </summary>
    public (int Variable, double Sign) Blocked { get; private set; }

    /// <inheritdoc cref="DualSimplex.Run"/>
    public LpStatus Run(double cutoff, PivotBudget budget)
    {
        cutoff = double.IsFinite(cutoff) && solution.HasTrueCosts ? cutoff : double.PositiveInfinity;
        double objective = double.IsFinite(cutoff) ? solution.Objective : 0;
        pricing.ForgetAll();
        while (!budget.IsSpent)
        {
            if (objective > cutoff && (objective = solution.Objective) > cutoff)
            {
                return LpStatus.CutOff;
            }

            if (tableau.Wear >= 1)
            {
                Refactorise();
            }

            int leaving = LeavingVariable();
            if (leaving < 0)
            {
                return LpStatus.Optimal;
            }

            double sign = solution.Values[leaving] < solution.Lower[leaving] ? 1 : -1;
            double bound = (sign > 0 ? solution.Lower : solution.Upper)[leaving];
            var (entering, entry) = longStep.Choose(tableau.Row, sign, Math.Abs(bound - solution.Values[leaving]));
            if (entering < 0)
            {
                Blocked = (leaving, sign);
                return LpStatus.Infeasible;
            }

            if (budget.Stalls(madeProgress: Math.Abs(solution.Reduced[entering]) > Tolerance.Dual))
            {
                Perturb(budget);
                cutoff = double.PositiveInfinity;
                continue;
            }

            objective += Math.Abs(solution.Reduced[entering] / entry * (bound - solution.Values[leaving]));
            if (!Pivot(leaving, entering, entry, sign, bound))
            {
                if (tableau.IsFresh)
                {
                    return LpStatus.Doubt;
                }

                Refactorise();
            }
        }

        return LpStatus.Doubt;
    }

    // Computes the variable's row too.
    private int LeavingVariable()
    {
        while (pricing.Best() is >= 0 and int variable)
        {
            tableau.ComputeRow(variable);
            double assumed = solution.Weights[variable], weight = solution.Weights[variable] = tableau.InverseRow.SquaredLength();
            pricing.Forget(variable);
            if (!(weight > MostMisjudged * assumed))
            {
                return variable;
            }
        }

        return -1;
    }

    // False if the factors cannot be trusted for this pivot.
    private bool Pivot(int leaving, int entering, double entry, double sign, double bound)
    {
        if (longStep.Flip(sign))
        {
            pricing.Forget(tableau.Column);
        }

        tableau.ComputeColumn(entering, withOverlaps: true);
        double pivot = tableau.Column.Find(leaving);
        if (!tableau.Agree(pivot, entry))
        {
            return false;
        }

        // A reduced cost of the wrong sign, however small, would take the step backwards.
        if (sign * entry * solution.Reduced[entering] < 0
            && Math.Abs(solution.Reduced[entering]) > Tolerance.Dual * Math.Abs(entry))
        {
            solution.ShiftCost(entering, 0);
        }

        UpdateWeights(leaving, pivot);
        solution.Exchange(leaving, entering, pivot, bound);
        pricing.Forget(tableau.Column);
        pricing.Forget(entering);
        return true;
    }

    // Row i of B^-1 loses T[i, q] / T[p, q] times row p, so its new length follows from their overlap.
    private void UpdateWeights(int leaving, double pivot)
    {
        var (weights, overlaps, own, inverse) = (solution.Weights, tableau.Overlaps, solution.Weights[leaving], 1 / pivot);
        ReadOnlySpan<NonZero> column = tableau.Column.Entries;
        for (int k = 0; k < column.Length; k++)
        {
            double ratio = column[k].Value * inverse;
            ref double weight = ref weights.At(column[k].Index);
            weight = double.MaxNative(weight + (ratio * ((ratio * own) - (2 * overlaps.At(k)))), RevisedSolution.LeastWeight);
        }

        weights[leaving] = own;
    }

    private void Refactorise()
    {
        solution.Refactorise();
        solution.LoadBounds();
        pricing.ForgetAll();
    }

    private void Perturb(in PivotBudget budget)
    {
        for (int variable = 0; variable < program.Size; variable++)
        {
            double value = solution.Values[variable];
            int away = (value < solution.Upper[variable] ? 1 : 0) - (value > solution.Lower[variable] ? 1 : 0);
            if (away != 0 && !tableau.Basic.Contains(variable))
            {
                solution.ShiftCost(
                    variable, solution.Reduced[variable] + (away * Tolerance.Perturbation * budget.Jitter(variable)));
            }
        }
    }
}
