namespace Bilevel.Lp;

/// <summary>
/// A linear program whose bounds and infeasibilities are believed only once their multipliers pass
/// <see cref="DualBound"/>. On doubt the engine refactorises and solves again more finely; then the other engine is asked; then
/// the doubt is passed on to the owner, or settled in exact arithmetic by <see cref="Decide"/>.
/// </summary>
internal sealed class CheckedLp(LinearProgram program, Limits limits) : IDisposable
{
    // By the refinements so far: the share of the largest multiplier below which the others are tried as zero. In a network they
    // fade into the noise, so the later tries keep more. A true zero comes out ever smaller, but never passes as it is.
    private static readonly double[] Noises =
        [Tolerance.MultiplierNoise, Tolerance.MultiplierNoise, Tolerance.MultiplierNoise * Tolerance.MultiplierNoise, 0, 0];

    private readonly ILinearEngine engine = Engines.For(program, limits);
    private readonly long solveEffort = Engines.SolveEffort(program);
    private readonly long checkEffort = Engines.CheckEffort(program);
    private ILinearEngine? secondOpinion;
    private long solves;

    // With the engine's own effort so far, this is what the meter has yet to be charged.
    private long dueEffort;
    private bool isSecondOpinion;

    // What an engine last came to in this solve, before any check.
    private (ILinearEngine? Engine, LpStatus Status) claim;

    private ILinearEngine Answering => isSecondOpinion ? secondOpinion! : engine;

    public LinearProgram Program => program;

    /// <summary>By variable: the optimum, or the point that <see cref="Ray"/> starts from.</summary>
    public double[] Values { get; } = Kernel.NewVector(program.Size);

    /// <summary>By variable: the improving direction of an unbounded program.</summary>
    public double[] Ray { get; } = Kernel.NewVector(program.Size);

    /// <summary>The proof of the last bound or infeasibility.</summary>
    public DualBound Proof => field ??= new(program, Values);

    /// <summary>The last outcome in the program's original units, if it was found in exact arithmetic.</summary>
    public ExactSolution? Exact { get; private set; }

    /// <summary>The solves whose first answer failed its check.</summary>
    public long Retries { get; private set; }

    /// <summary>A measure of the time spent that is the same in every run: the solves and their pivots.</summary>
    public long Work => solves + engine.Pivots;

    /// <param name="cutoff">A bound at which the solve may stop.</param>
    /// <param name="needsBound">False if the costs only steer, so that any feasible point will do.</param>
    public LpStatus Solve(double cutoff = double.PositiveInfinity, bool needsBound = true) =>
        SolveByOwnEngine(cutoff, needsBound) is not LpStatus.Doubt and var status ? status : AskOtherEngine(needsBound);

    /// <summary>Starts on a solve, and tells whether so many pivots end it. The next solve goes on from there.</summary>
    public bool EndsWithin(long pivots) => engine.Solve(double.PositiveInfinity, pivots) != LpStatus.Doubt;

    /// <summary>As <see cref="Solve"/>, but never in doubt.</summary>
    public LpStatus Decide(double cutoff = double.PositiveInfinity, bool needsBound = true)
    {
        LpStatus status = SolveByOwnEngine(cutoff, needsBound);

        // The engine's basis mostly has a true ray, and to show that takes far less than a cold solve.
        if (status == LpStatus.Doubt && claim.Status == LpStatus.Infeasible)
        {
            status = AttemptExactly(needsBound: false, mayPivot: false);
        }

        status = status == LpStatus.Doubt ? AskOtherEngine(needsBound) : status;
        return status == LpStatus.Doubt ? SolveExactly(needsBound) : status;
    }

    /// <summary>
    /// Solves in rational arithmetic, from the basis of the last solve. A value is then at a bound, or a whole number, only if
    /// it is so exactly.
    /// </summary>
    /// <param name="needsBound">False if any feasible point will do; the basis's own is kept if it is one.</param>
    public LpStatus SolveExactly(bool needsBound) => AttemptExactly(needsBound, mayPivot: true);

    /// <summary>By variable: whether it is basic in the last solve.</summary>
    public bool[] Basis()
    {
        bool[] isBasic = new bool[program.Size];
        Answering.GetBasis(isBasic);
        return isBasic;
    }

    /// <summary>
    /// As <see cref="ILinearEngine.Probe"/>: an estimate, which proves nothing until its multipliers are checked.
    /// </summary>
    public double Probe(int variable, double target, Span<double> multipliers = default)
    {
        dueEffort += multipliers.IsEmpty ? 0 : checkEffort;
        return isSecondOpinion || Exact is not null ? 0 : engine.Probe(variable, target, multipliers);
    }

    /// <summary>
    /// One step of iterative refinement on the last point, after which each row's error is small beside its own terms (Skeel
    /// 1980). False if nothing was done.
    /// </summary>
    public bool RefineValues()
    {
        limits.Meter.Charge(solveEffort);
        double[] residuals = new double[program.Rows];
        for (int row = 0; row < residuals.Length; row++)
        {
            residuals[row] = program.Matrix.Activity(row, Values) - Values[program.Columns + row];
        }

        return Exact is null && Answering.RefineValues(residuals, Values);
    }

    /// <summary>As <see cref="ILinearEngine.GetRates"/>, at the last optimum. The caller must check them.</summary>
    public bool GetRates(int variable, Span<double> rates) => Exact is null && Answering.GetRates(variable, rates);

    /// <summary>What the multipliers prove that the engine had when its solve was interrupted; perhaps minus infinity.</summary>
    public double BoundSoFar()
    {
        engine.GetValues(Values);
        return Prove(engine, isRay: false);
    }

    /// <summary>Goes to the basis of another program with the same matrix, or near it. Only speed depends on it.</summary>
    public void TakeBasisOf(CheckedLp other)
    {
        bool[] isBasic = new bool[program.Size];
        other.engine.GetBasis(isBasic);
        engine.SetBasis(isBasic);
    }

    /// <inheritdoc cref="ILinearEngine.SetBasis"/>
    public void SetBasis(bool[] isBasic) => engine.SetBasis(isBasic);

    public void Refactorise() => engine.Refactorise();

    public void Push() => engine.Push();

    public void Pop() => engine.Pop();

    public void Dispose()
    {
        engine.Dispose();
        secondOpinion?.Dispose();
    }

    private LpStatus SolveByOwnEngine(double cutoff, bool needsBound)
    {
        solves++;
        (isSecondOpinion, Exact, claim) = (false, null, default);
        LpStatus status = Attempt(engine, cutoff, needsBound);
        if (status != LpStatus.Doubt)
        {
            return status;
        }

        Retries++;
        engine.Refactorise();
        if (claim == (engine, LpStatus.Optimal))
        {
            SolveWithMagnifiedCosts();
        }

        return Attempt(engine, double.PositiveInfinity, needsBound);
    }

    private LpStatus AskOtherEngine(bool needsBound)
    {
        if ((secondOpinion ??= Engines.Besides(engine, program, limits)) is not ILinearEngine other)
        {
            return LpStatus.Doubt;
        }

        other.Refactorise();
        LpStatus status = Attempt(other, double.PositiveInfinity, needsBound);
        isSecondOpinion = claim.Engine == other;
        return status;
    }

    // Without pivots it is in doubt unless the basis shows that there is no point.
    private LpStatus AttemptExactly(bool needsBound, bool mayPivot)
    {
        limits.Meter.Charge(Engines.ExactEffort(program));
        ExactProgram exact = program.Exact.Of(program, needsBound);
        Answering.GetValues(Values);
        bool[] isBasic = Basis();
        int? blocked = claim.Status == LpStatus.Infeasible
            ? Enumerable.Range(0, program.Size).MaxBy(variable => isBasic[variable] ? Math.Abs(Proof.Reduced[variable]) : -1)
            : null;
        var simplex = new ExactSimplex(exact, isBasic, ExactRounding.Start(program, exact, Values), limits);
        Exact = (blocked is int variable ? simplex.Refute(variable) : null) ?? (mayPivot ? simplex.Solve() : null);
        if (Exact is not null)
        {
            ExactRounding.Round(program, exact, Exact, Values, Ray, Proof);
        }

        return Exact?.Status ?? LpStatus.Doubt;
    }

    private LpStatus Attempt(ILinearEngine solver, double cutoff, bool needsBound)
    {
        LpStatus status = solver.Solve(cutoff + (Tolerance.Objective * Math.Abs(cutoff)));
        limits.Meter.Charge(solveEffort + engine.Effort + dueEffort);
        dueEffort = -engine.Effort;
        solver.GetValues(Values);
        claim = status == LpStatus.Doubt ? claim : (solver, status);
        switch (status)
        {
            case LpStatus.Infeasible:
                return Prove(solver, isRay: true) > 0 ? status : LpStatus.Doubt;
            case LpStatus.CutOff:
                return Prove(solver, isRay: false) >= cutoff ? status : LpStatus.Doubt;
            case LpStatus.Optimal:
                return !needsBound || IsOptimumProved(solver) ? status : LpStatus.Doubt;
            case LpStatus.Unbounded when needsBound:
                solver.GetRay(Ray);
                return Kernel.Dot(program.Cost, Ray) < 0 ? status : LpStatus.Doubt;
            default:
                return LpStatus.Doubt;
        }
    }

    // A reduced cost of the wrong sign may be too small for the engine to see, and yet too large for a tie of its own terms.
    private void SolveWithMagnifiedCosts()
    {
        const double Factor = 1024;
        double[] costs = [.. program.Cost];
        try
        {
            Array.ConvertAll(costs, cost => Factor * cost).CopyTo(program.Cost, 0);
            engine.Solve(double.PositiveInfinity);
        }
        finally
        {
            costs.CopyTo(program.Cost, 0);
        }
    }

    // The value of an engine's multipliers. In a network they fade with distance, and an error that is nothing beside the largest
    // is then no tie of the small ones around a free variable. Refinement makes each error small beside its own terms.
    private double Prove(ILinearEngine solver, bool isRay)
    {
        // Only a ray has a basic variable whose entry is meant.
        double largestError = isRay ? Tolerance.Residual : double.PositiveInfinity;
        solver.GetMultipliers(Proof.Multipliers);
        for (int refinements = 0; ; refinements++)
        {
            double value = isRay ? Proof.MarginOfRay(Noises[refinements]) : Proof.BoundObjective(Noises[refinements]);
            bool holds = isRay ? value > 0 : double.IsFinite(value);
            if (holds || refinements + 1 == Noises.Length || !solver.Refine(Proof.Reduced, largestError, Proof.Multipliers))
            {
                return value;
            }
        }
    }

    private bool IsOptimumProved(ILinearEngine solver)
    {
        double bound = Prove(solver, isRay: false);
        double allowed = (10 * Tolerance.Objective * (1 + Proof.Magnitude)) + (2 * Proof.Error);
        return double.IsFinite(bound) && Math.Abs(Kernel.Dot(program.Cost, Values) - bound) <= allowed;
    }
}
