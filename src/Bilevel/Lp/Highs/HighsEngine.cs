namespace Bilevel.Lp;

/// <summary>The second opinion: the simplex solvers of HiGHS, warm started.</summary>
internal sealed class HighsEngine : ILinearEngine
{
    // A run is not paused before so many iterations, so that it always gets on.
    private const int ShortestRun = 100;

    private readonly LinearProgram program;
    private readonly Limits limits;
    private readonly HighsInstance highs;

    // The bounds and costs that HiGHS holds.
    private readonly LinearProgram sent;
    private readonly double[] values;
    private readonly double[] reduced;
    private readonly double[] rowMultipliers;
    private readonly double[] ray;
    private int iterations;
    private bool isPaused;

    public HighsEngine(LinearProgram program, Limits limits)
    {
        (this.program, this.limits) = (program, limits);
        sent = program.Copy();
        Arrays.Fill(sent.Cost, double.NaN);
        (values, reduced, ray) = (new double[program.Size], new double[program.Size], new double[program.Size]);
        rowMultipliers = new double[program.Rows];
        highs = new(program, limits.Deadline) { Pauses = CountIteration };

        // Presolve would hide the rays.
        highs.Set("presolve", "off");
        highs.Set("solver", "simplex");
        highs.Set("primal_feasibility_tolerance", Tolerance.Primal);
        highs.Set("dual_feasibility_tolerance", Tolerance.Primal);
    }

    public long Pivots => 0;

    public long Effort => 0;

    /// <summary>HiGHS gives no rays for a matrix without entries.</summary>
    public static bool Accepts(LinearProgram program) => program.Matrix.Values.Length > 0;

    public LpStatus Solve(double cutoff, long mostPivots)
    {
        SendChanges();
        highs.Set("objective_bound", cutoff);
        Highs.ModelStatus? status;
        do
        {
            limits.Meter.ChargeAndGiveWay(Engines.SolveEffort(program));
            (iterations, isPaused) = (0, false);
            status = highs.Run();
        }
        while (isPaused);

        limits.Deadline.ThrowIfPassed();
        return status switch
        {
            Highs.ModelStatus.Optimal when FetchSolution() => LpStatus.Optimal,
            Highs.ModelStatus.ObjectiveBound when FetchSolution() => LpStatus.CutOff,
            Highs.ModelStatus.Infeasible when FetchFarkasRay() => LpStatus.Infeasible,
            Highs.ModelStatus.Unbounded when FetchSolution() && FetchRay() => LpStatus.Unbounded,
            _ => LpStatus.Doubt,
        };
    }

    public void GetValues(Span<double> values) => this.values.CopyTo(values);

    public void GetMultipliers(Span<double> multipliers) => rowMultipliers.CopyTo(multipliers);

    public bool Refine(ReadOnlySpan<double> reduced, double largestError, Span<double> multipliers) => false;

    public bool RefineValues(ReadOnlySpan<double> residuals, Span<double> values) => false;

    public void GetRay(Span<double> ray) => this.ray.CopyTo(ray);

    public bool GetRates(int variable, Span<double> rates) => false;

    /// <summary>Without a tableau, only the reduced costs tell anything.</summary>
    public double Probe(int variable, double target, Span<double> multipliers)
    {
        if (!multipliers.IsEmpty)
        {
            GetMultipliers(multipliers);
        }

        return Math.Max(0, reduced[variable] * (target - values[variable]));
    }

    public void Refactorise() => highs.Check(Highs.ClearSolver(highs.Handle));

    public void GetBasis(Span<bool> isBasic) => highs.Basis(program).CopyTo(isBasic);

    // Going to another basis would cost HiGHS a factorisation, so it always goes on from the last one.
    public void SetBasis(ReadOnlySpan<bool> isBasic)
    {
    }

    public void Push()
    {
    }

    public void Pop()
    {
    }

    public void Dispose() => highs.Dispose();

    // On a program that our engine has failed on, HiGHS may take minutes. Whether the run has to pause.
    private bool CountIteration()
    {
        limits.Meter.Charge(Engines.PivotEffort(program) + program.Matrix.Values.Length);
        return isPaused |= ++iterations > ShortestRun && limits.Meter.MustGiveWay;
    }

    private void SendChanges()
    {
        for (int variable = 0; variable < program.Size; variable++)
        {
            var (lower, upper) = (program.Lower[variable], program.Upper[variable]);
            if (lower != sent.Lower[variable] || upper != sent.Upper[variable])
            {
                (sent.Lower[variable], sent.Upper[variable]) = (lower, upper);
                highs.Check(variable < program.Columns
                    ? Highs.ChangeColumnBounds(highs.Handle, variable, lower, upper)
                    : Highs.ChangeRowBounds(highs.Handle, variable - program.Columns, lower, upper));
            }
        }

        if (!Kernel.AreEqual(program.Cost, sent.Cost))
        {
            // HiGHS has no costs on rows, so they are spread over the columns.
            program.Cost.CopyTo(sent.Cost, 0);
            double[] cost = [.. program.Cost];
            program.Matrix.AddTransposed(1, program.Cost.AsSpan(program.Columns), cost);
            highs.Check(Highs.ChangeCosts(highs.Handle, 0, program.Columns - 1, cost));
        }
    }

    private bool FetchSolution()
    {
        int columns = program.Columns;
        int call = Highs.GetSolution(highs.Handle, values, reduced, values.AsSpan(columns), reduced.AsSpan(columns));
        for (int row = 0; row < program.Rows; row++)
        {
            rowMultipliers[row] = reduced[columns + row] - program.Cost[columns + row];
        }

        return call != Highs.Error;
    }

    private bool FetchFarkasRay() => Highs.GetDualRay(highs.Handle, out int hasRay, rowMultipliers) != Highs.Error && hasRay != 0;

    private bool FetchRay()
    {
        if (Highs.GetPrimalRay(highs.Handle, out int hasRay, ray) == Highs.Error || hasRay == 0)
        {
            return false;
        }

        for (int row = 0; row < program.Rows; row++)
        {
            double change = program.Matrix.Activity(row, ray);
            ray[program.Columns + row] = Math.Abs(change) > Tolerance.Pivot ? change : 0;
        }

        return true;
    }
}
