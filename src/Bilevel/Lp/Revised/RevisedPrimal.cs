namespace Bilevel.Lp;

/// <summary>
/// The method of <see cref="PrimalSimplex"/> on a <see cref="FactoredTableau"/>. A pivot touches only the entries of its row and
/// its column.
/// </summary>
internal sealed class RevisedPrimal
{
    // Devex weights only grow, so they start again from 1 when a chosen one has reached this.
    private const double LargestWeight = 1e6;

    private readonly FactoredTableau tableau;
    private readonly RevisedSolution solution;
    private readonly double[] weights;
    private readonly Pricing pricing;

    // The basic variables that may stop the step, each with its entry.
    private readonly SparseVector blocking;
    private bool hasWeights;

    public RevisedPrimal(LinearProgram program, FactoredTableau tableau, RevisedSolution solution)
    {
        (this.tableau, this.solution, weights) = (tableau, solution, Arrays.Fill(Kernel.NewVector(program.Size), 1));
        (pricing, blocking) = (new(tableau, solution, weights, isDual: false), new(program.Rows));
    }

    /// <summary>
    /// After <see cref="LpStatus.Unbounded"/>: the variable that nothing stops, and the way it goes. Its column is the
    /// tableau's last.
    /// </summary>
    public (int Variable, double Sign) Unblocked { get; private set; }

    /// <summary>Whether the last run changed any value.</summary>
    public bool HasMoved { get; private set; }

    public LpStatus Run(PivotBudget budget)
    {
        HasMoved = false;
        ResetWeights();
        while (!budget.IsSpent)
        {
            int entering = pricing.Best();
            if (entering < 0)
            {
                return LpStatus.Optimal;
            }

            HasMoved = true;
            if (tableau.Wear >= 1)
            {
                Refactorise();
                continue;
            }

            double sign = solution.Reduced[entering] < 0 ? 1 : -1;
            tableau.ComputeColumn(entering, withOverlaps: false);
            var (leaving, step) = LeavingVariable(sign);
            double farBound = (sign > 0 ? solution.Upper : solution.Lower)[entering];
            double span = Math.Abs(farBound - solution.Values[entering]);
            if (leaving.Index < 0 && double.IsInfinity(span))
            {
                Unblocked = (entering, sign);
                return LpStatus.Unbounded;
            }

            if (budget.Stalls(madeProgress: step > Tolerance.Primal))
            {
                solution.Widen(budget);
            }
            else if (span <= step)
            {
                solution.Flip(entering, farBound);
                pricing.Forget(entering);
            }
            else if (!Pivot(leaving.Index, entering, leaving.Value, sign))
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

    private (NonZero Leaving, double Step) LeavingVariable(double sign)
    {
        var (values, lower, upper) = (solution.Values, solution.Lower, solution.Upper);
        double limit = double.PositiveInfinity;
        blocking.Clear();
        foreach (var (i, entry) in tableau.Column.Entries)
        {
            double size = Math.Abs(entry), room = Room(sign * entry, values.At(i), lower.At(i), upper.At(i));
            if (room < limit * size & size > Tolerance.Pivot)
            {
                limit = double.MinNative(limit, (room + (Tolerance.Primal / 2)) / size * (1 + Tolerance.Rounding));
                blocking.Add(i, entry);
            }
        }

        var (best, step) = (new NonZero(-1, 0), double.PositiveInfinity);
        foreach (var (i, entry) in blocking.Entries)
        {
            double ratio = Room(sign * entry, values[i], lower[i], upper[i]) / Math.Abs(entry);
            (best, step) = ratio <= limit && Math.Abs(entry) > Math.Abs(best.Value) ? (new(i, entry), ratio) : (best, step);
        }

        return (best, step);
    }

    // How far a value is from the bound that it moves to. Its sign picks the bound without a branch.
    private static double Room(double move, double value, double lower, double upper)
    {
        double way = Math.CopySign(1, move);
        return double.MaxNative(double.MaxNative(way * (upper - value), way * (lower - value)), 0);
    }

    // False if the factors cannot be trusted for this pivot.
    private bool Pivot(int leaving, int entering, double pivot, double sign)
    {
        tableau.ComputeRow(leaving);
        if (!tableau.Agree(pivot, tableau.Row.Find(entering)))
        {
            return false;
        }

        solution.Weights[leaving] = tableau.InverseRow.SquaredLength();
        solution.Exchange(leaving, entering, pivot, (sign * pivot > 0 ? solution.Upper : solution.Lower)[leaving]);
        pricing.Forget(tableau.Row);
        pricing.Forget(leaving);
        if (weights[entering] > LargestWeight)
        {
            ResetWeights();
            return true;
        }

        double scale = weights[entering] / (pivot * pivot);
        foreach (var (j, entry) in tableau.Row.Entries)
        {
            weights.At(j) = double.MaxNative(weights.At(j), entry * entry * scale);
        }

        (weights[leaving], hasWeights) = (Math.Max(scale, 1), true);
        return true;
    }

    private void Refactorise()
    {
        solution.Refactorise();
        pricing.ForgetAll();
    }

    private void ResetWeights()
    {
        if (hasWeights)
        {
            Arrays.Fill(weights, 1);
        }

        hasWeights = false;
        pricing.ForgetAll();
    }
}
