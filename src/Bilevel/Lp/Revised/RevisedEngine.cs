using System.Diagnostics;

namespace Bilevel.Lp;

/// <summary>
/// Our engine for sparse programs: the revised simplex method, in the same two phases as the <see cref="DenseEngine"/>. A solve
/// makes a few vectorised passes over all variables, and all else that it does follows the entries that change.
/// </summary>
internal sealed class RevisedEngine : ILinearEngine
{
    private const int MostRounds = 8;
    private const int MostAge = 100;
    private const double ProbeShare = 0.8;

    // Residuals are far below what a solve takes for zero.
    private const double Magnified = 1e40;

    // Factors that are this worn are renewed before a checkpoint, or each solve from it would have to.
    private const double MostWearAtCheckpoint = 0.6;

    private readonly LinearProgram program;
    private readonly Limits limits;
    private readonly FactoredTableau tableau;
    private readonly RevisedSolution solution;
    private readonly LongStep longStep;
    private readonly RevisedDual dual;
    private readonly RevisedPrimal primal;
    private LpStatus status;
    private bool hasBasis;
    private int depth;
    private long probeWork;

    // Pushes remember nothing before there is a basis, and from the first on that finds no room.
    private int remembered;
    private int forgotten;

    public RevisedEngine(LinearProgram program, Limits limits)
    {
        (this.program, this.limits, tableau) = (program, limits, new(program.Matrix, limits.Deadline));
        solution = new(program, tableau);
        longStep = new(program, solution);
        (dual, primal) = (new(program, tableau, solution, longStep), new(program, tableau, solution));
    }

    public long Pivots => solution.Pivots;

    public long Effort => (5 * tableau.Work / 2) + (Pivots * (200 + solution.Words));

    public LpStatus Solve(double cutoff, long mostPivots)
    {
        var budget = new PivotBudget(program, limits.Deadline, mostPivots);
        status = LpStatus.Doubt;
        Start();
        if (solution.Age > MostAge)
        {
            solution.Recompute();
        }

        for (int round = 0; round < MostRounds; round++)
        {
            solution.LoadBounds();
            if (dual.Run(cutoff, budget) is not LpStatus.Optimal and var end)
            {
                return status = end;
            }

            solution.LoadCosts();
            end = primal.Run(budget);
            if (end == LpStatus.Doubt || !primal.HasMoved || (!solution.IsWidened && solution.IsFeasible()))
            {
                return status = end;
            }
        }

        return status;
    }

    public void GetValues(Span<double> values) => solution.Values.AsSpan(0, program.Size).CopyTo(values);

    public void GetMultipliers(Span<double> multipliers)
    {
        if (status == LpStatus.Infeasible)
        {
            multipliers.Clear();
            AddInverseRow(dual.Blocked.Sign, multipliers);
        }
        else
        {
            GetDuals(multipliers);
        }
    }

    public bool Refine(ReadOnlySpan<double> reduced, double largestError, Span<double> multipliers)
    {
        if (!hasBasis)
        {
            return false;
        }

        for (int variable = 0; variable < program.Size; variable++)
        {
            if (reduced[variable] != 0 && tableau.Basic.Contains(variable) && Math.Abs(reduced[variable]) < largestError)
            {
                tableau.AddRow(variable, Magnified * reduced[variable]);
            }
        }

        tableau.SumRows();
        AddInverseRow(-1 / Magnified, multipliers);
        return tableau.InverseRow.Count > 0;
    }

    public bool RefineValues(ReadOnlySpan<double> residuals, Span<double> values)
    {
        for (int row = 0; row < program.Rows; row++)
        {
            tableau.AddColumn(program.Columns + row, Magnified * residuals[row]);
        }

        tableau.SumColumns();
        foreach (var (variable, change) in tableau.Column.Entries)
        {
            values[variable] -= change / Magnified;
        }

        return true;
    }

    public void GetRay(Span<double> ray) => WriteEdge(primal.Unblocked.Variable, primal.Unblocked.Sign, Tolerance.Pivot, ray);

    public bool GetRates(int variable, Span<double> rates)
    {
        if (tableau.Basic.Contains(variable))
        {
            return false;
        }

        tableau.AddColumn(variable, 1);
        tableau.SumColumns();
        WriteEdge(variable, sign: 1, noise: 0, rates);
        return true;
    }

    public double Probe(int variable, double target, Span<double> multipliers)
    {
        double distance = target - solution.Values[variable], sign = distance > 0 ? 1 : -1;
        if (!tableau.Basic.Contains(variable))
        {
            if (!multipliers.IsEmpty)
            {
                GetDuals(multipliers);
            }

            return Math.Max(0, solution.Reduced[variable] * distance);
        }

        // A probe costs half as much as a pivot. Only the root's are made, whose findings hold everywhere, and not too many.
        if (multipliers.IsEmpty && (depth > 0 || probeWork > ProbeShare * tableau.Work))
        {
            return 0;
        }

        limits.Deadline.ThrowIfPassed();
        long before = tableau.Work;
        tableau.ComputeRow(variable);
        probeWork += tableau.Work - before;
        double step = longStep.ShortStep(tableau.Row, sign);
        if (!multipliers.IsEmpty && double.IsFinite(step))
        {
            GetDuals(multipliers);
            AddInverseRow(sign * step, multipliers);
        }
        else if (!multipliers.IsEmpty)
        {
            multipliers.Clear();
            AddInverseRow(sign, multipliers);
        }

        return step * Math.Abs(distance);
    }

    public void GetBasis(Span<bool> isBasic)
    {
        for (int variable = 0; variable < isBasic.Length; variable++)
        {
            isBasic[variable] = hasBasis ? tableau.Basic.Contains(variable) : variable >= program.Columns;
        }
    }

    public void SetBasis(ReadOnlySpan<bool> isBasic)
    {
        var wanted = new Bits(program.Size);
        for (int variable = 0; variable < isBasic.Length; variable++)
        {
            if (isBasic[variable])
            {
                wanted.Add(variable);
            }
        }

        solution.SetBasis(wanted);
        hasBasis = true;
    }

    public void Refactorise()
    {
        Start();
        solution.Refactorise();
    }

    public void Push()
    {
        depth++;
        if (!hasBasis)
        {
            return;
        }

        if (forgotten > 0 || tableau.Bytes + solution.Bytes >= Math.Min(limits.Bytes, int.MaxValue))
        {
            forgotten++;
            return;
        }

        if (tableau.Wear > MostWearAtCheckpoint)
        {
            solution.Refactorise();
        }

        tableau.Push();
        solution.Push();
        remembered++;
    }

    public void Pop()
    {
        Debug.Assert(depth > 0, "A basis is taken back that was never remembered.");
        depth--;
        if (forgotten > 0)
        {
            forgotten--;
        }
        else if (remembered > 0)
        {
            remembered--;
            tableau.Pop();
            solution.Pop();
        }
    }

    public void Dispose()
    {
    }

    private void Start()
    {
        if (!hasBasis)
        {
            solution.SetBasis(Crash.Variables(program));
            hasBasis = true;
        }
    }

    // The tableau's column must be that of the entering variable.
    private void WriteEdge(int entering, double sign, double noise, Span<double> edge)
    {
        edge.Clear();
        edge[entering] = sign;
        foreach (var (variable, entry) in tableau.Column.Entries)
        {
            edge[variable] = Math.Abs(entry) > noise ? sign * entry : 0;
        }
    }

    // A row's multiplier is the reduced cost of its variable less that variable's cost.
    private void GetDuals(Span<double> multipliers)
    {
        ReadOnlySpan<double> reduced = solution.Reduced.AsSpan(program.Columns, program.Rows);
        ReadOnlySpan<double> cost = program.Cost.AsSpan(program.Columns, program.Rows);
        for (int row = 0; row < reduced.Length; row++)
        {
            multipliers[row] = reduced[row] - cost[row];
        }
    }

    // Adds the multipliers of weight * (the last row's variable - that row of T times the nonbasic variables).
    private void AddInverseRow(double weight, Span<double> multipliers)
    {
        foreach (var (row, y) in tableau.InverseRow.Entries)
        {
            multipliers[row] -= weight * y;
        }
    }
}
