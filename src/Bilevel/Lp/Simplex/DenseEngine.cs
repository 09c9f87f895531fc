using System.Diagnostics;

namespace Bilevel.Lp;

/// <summary>
/// Our engine for small or dense programs. The dual simplex restores feasibility under the costs that the basis was last
/// optimal for; if the costs have changed since, the primal simplex finishes.
/// </summary>
internal sealed class DenseEngine : ILinearEngine
{
    private const int MostRounds = 6;

    private readonly LinearProgram program;
    private readonly Deadline deadline;
    private readonly DenseTableau tableau;
    private readonly BasicSolution solution;
    private readonly DualSimplex dual;
    private readonly PrimalSimplex primal;
    private LpStatus status;
    private int depth;
    private long probes;

    // The newest pushes that found no room and remembered nothing.
    private int forgotten;

    public DenseEngine(LinearProgram program, Limits limits)
    {
        (this.program, tableau, deadline) = (program, new(program.Matrix, limits.Bytes), limits.Deadline);
        solution = new(program, tableau);
        (dual, primal) = (new(program, tableau, solution), new(program, tableau, solution));
    }

    public long Pivots => solution.Pivots;

    public long Effort => (Pivots * PivotEffort(program)) + (probes * (20 + (program.Columns / 2)));

    /// <summary>A pivot changes all rows, but most of them never catch up.</summary>
    public static long PivotEffort(LinearProgram program) =>
        200 + (2L * program.Size) + ((long)program.Rows * program.Columns / 24);

    public LpStatus Solve(double cutoff, long mostPivots)
    {
        var budget = new PivotBudget(program, deadline, mostPivots);
        if (solution.Age > 500 + (10 * program.Rows))
        {
            Refactorise();
        }

        for (int round = 0; round < MostRounds; round++)
        {
            solution.LoadBounds();
            status = dual.Run(cutoff, budget);
            if (status != LpStatus.Optimal)
            {
                return status;
            }

            if (!solution.HasTrueCosts)
            {
                solution.Reprice();
            }

            status = primal.Run(budget);
            if (!primal.HasWidened)
            {
                return status;
            }
        }

        return status = LpStatus.Doubt;
    }

    public void GetValues(Span<double> values) => Scatter(solution.Values, solution.NonbasicValues, values);

    public void GetMultipliers(Span<double> multipliers)
    {
        if (status == LpStatus.Infeasible)
        {
            Combine(withCosts: false, dual.Blocked.Row, dual.Blocked.Sign, multipliers);
        }
        else
        {
            Combine(withCosts: true, row: -1, 0, multipliers);
        }
    }

    public bool Refine(ReadOnlySpan<double> reduced, double largestError, Span<double> multipliers)
    {
        bool hasChanged = false;
        for (int row = 0; row < program.Rows; row++)
        {
            if (reduced[tableau.Basic[row]] is not 0 and double residual && Math.Abs(residual) < largestError)
            {
                ReadOnlySpan<double> entries = tableau.Row(row);
                for (int i = 0; i < program.Rows; i++)
                {
                    int place = tableau.Places[program.Columns + i];
                    multipliers[i] += residual * (place < 0 ? entries[~place] : place == row ? -1 : 0);
                }

                hasChanged = true;
            }
        }

        return hasChanged;
    }

    public bool RefineValues(ReadOnlySpan<double> residuals, Span<double> values)
    {
        double[] byColumn = Kernel.NewVector(program.Columns), byRow = Kernel.NewVector(program.Rows);
        for (int row = 0; row < program.Rows; row++)
        {
            int place = tableau.Places[program.Columns + row];
            (place < 0 ? ref byColumn[~place] : ref values[program.Columns + row]) += residuals[row];
        }

        tableau.Multiply(byColumn, byRow);
        for (int row = 0; row < program.Rows; row++)
        {
            values[tableau.Basic[row]] -= byRow[row];
        }

        return true;
    }

    public void GetRay(Span<double> ray) => WriteEdge(primal.Unblocked.Column, primal.Unblocked.Sign, Tolerance.Pivot, ray);

    public bool GetRates(int variable, Span<double> rates)
    {
        if (tableau.Places[variable] >= 0)
        {
            return false;
        }

        WriteEdge(~tableau.Places[variable], sign: 1, noise: 0, rates);
        return true;
    }

    public double Probe(int variable, double target, Span<double> multipliers)
    {
        int row = tableau.Places[variable];
        if (row < 0)
        {
            if (!multipliers.IsEmpty)
            {
                Combine(withCosts: true, row: -1, 0, multipliers);
            }

            return Math.Max(0, solution.Reduced[~row] * (target - solution.NonbasicValues[~row]));
        }

        probes++;
        double distance = target - solution.Values[row];
        double sign = distance > 0 ? 1 : -1;
        double step = dual.Step(row, sign, slack: 0);
        if (!multipliers.IsEmpty)
        {
            Combine(withCosts: double.IsFinite(step), row, double.IsFinite(step) ? sign * step : sign, multipliers);
        }

        return step * Math.Abs(distance);
    }

    public void GetBasis(Span<bool> isBasic)
    {
        for (int variable = 0; variable < isBasic.Length; variable++)
        {
            isBasic[variable] = tableau.Places[variable] >= 0;
        }
    }

    /// <summary>
    /// Brings the wanted variables in, each on its largest entry. What would make the basis singular stays out.
    /// </summary>
    public void SetBasis(ReadOnlySpan<bool> isBasic)
    {
        for (int column = 0; column < program.Columns; column++)
        {
            if (isBasic[tableau.Nonbasic[column]] && LargestLeaving(tableau.Gather(column), isBasic) is >= 0 and int row)
            {
                // The point stays where it is until the next solve loads the bounds.
                deadline.ThrowIfPassed();
                solution.Exchange(row, column, solution.Values[row]);
            }
        }
    }

    public void Refactorise()
    {
        bool[] isBasic = new bool[program.Size];
        double[] values = new double[program.Size];
        GetBasis(isBasic);
        GetValues(values);
        tableau.Reset();
        SetBasis(isBasic);
        solution.Recompute(Array.ConvertAll(values, value => double.IsFinite(value) ? value : 0));
    }

    public void Push()
    {
        if (depth++ == 0)
        {
            tableau.Settle();
        }

        if (forgotten > 0 || !tableau.HasRoom)
        {
            forgotten++;
            return;
        }

        tableau.Push();
        solution.Push();
    }

    public void Pop()
    {
        Debug.Assert(depth > 0, "A basis is taken back that was never remembered.");
        depth--;
        if (forgotten > 0)
        {
            forgotten--;
            return;
        }

        tableau.Pop();
        solution.Pop();
    }

    public void Dispose() => tableau.Dispose();

    private int LargestLeaving(double[] entries, ReadOnlySpan<bool> isBasic)
    {
        var (best, largest) = (-1, Tolerance.SafePivot);
        for (int row = 0; row < program.Rows; row++)
        {
            if (Math.Abs(entries[row]) > largest && !isBasic[tableau.Basic[row]])
            {
                (best, largest) = (row, Math.Abs(entries[row]));
            }
        }

        return best;
    }

    private void WriteEdge(int column, double sign, double noise, Span<double> edge)
    {
        double[] entries = tableau.Gather(column);
        edge.Clear();
        edge[tableau.Nonbasic[column]] = sign;
        for (int row = 0; row < program.Rows; row++)
        {
            edge[tableau.Basic[row]] = Math.Abs(entries[row]) > noise ? sign * entries[row] : 0;
        }
    }

    private void Scatter(double[] byRow, double[] byColumn, Span<double> byVariable)
    {
        var (basic, nonbasic) = (tableau.Basic, tableau.Nonbasic);
        for (int row = 0; row < basic.Length; row++)
        {
            byVariable[basic[row]] = byRow[row];
        }

        for (int column = 0; column < nonbasic.Length; column++)
        {
            byVariable[nonbasic[column]] = byColumn[column];
        }
    }

    // The multipliers of (the duals, or nothing) + weight * (a row's basic variable - T[row] nonbasic).
    // A row's multiplier is the reduced cost of its variable less that variable's cost.
    private void Combine(bool withCosts, int row, double weight, Span<double> multipliers)
    {
        ReadOnlySpan<double> entries = row < 0 ? solution.Reduced : tableau.Row(row);
        ReadOnlySpan<int> places = tableau.Places.AsSpan(program.Columns);
        ReadOnlySpan<double> cost = program.Cost.AsSpan(program.Columns);
        double[] reduced = solution.Reduced;
        double share = withCosts ? 1 : 0;
        for (int i = 0; i < places.Length; i++)
        {
            int place = places[i];
            double own = place < 0 ? (share * reduced[~place]) - (weight * entries[~place]) : place == row ? weight : 0;
            multipliers[i] = own - (share * cost[i]);
        }
    }
}
