namespace Bilevel.Simplex;

/// <summary>
/// A linear program whose bounds and infeasibilities are believed only once their multipliers pass
/// <see cref="DualBound"/>. On doubt the engine refactorises; then the other engine is asked; then the doubt is passed on.
/// </summary>
internal sealed class CheckedLp(LinearProgram program, Engines engines) : IDisposable
{
    // The relative distance at which a point's objective and the proved bound count as the same number.
    private const double Agreement = 1e-9;
    private const double Rounding = 1e-14;

    private readonly ILinearEngine engine = engines.For(program);
    private ILinearEngine? secondOpinion;
    private long solves;
    private bool isSecondOpinion;

    public LinearProgram Program => program;

    /// <summary>By variable: the optimum, or the point that <see cref="Ray"/> starts from.</summary>
    public double[] Values { get; } = Kernel.NewVector(program.Size);

    /// <summary>By variable: the improving direction of an unbounded program.</summary>
    public double[] Ray { get; } = Kernel.NewVector(program.Size);

    /// <summary>The proof of the last bound or infeasibility.</summary>
    public DualBound Proof { get; } = new(program);

    /// <summary>The solves whose first answer failed its check.</summary>
    public long Retries { get; private set; }

    /// <summary>A measure of the time spent that is the same in every run: the solves and their pivots.</summary>
    public long Work => solves + engine.Pivots;

    /// <param name="cutoff">A bound at which the solve may stop.</param>
    /// <param name="needsBound">False if the costs only steer, so that any feasible point will do.</param>
    public LpStatus Solve(double cutoff = double.PositiveInfinity, bool needsBound = true)
    {
        solves++;
        isSecondOpinion = false;
        LpStatus status = Attempt(engine, cutoff, needsBound);
        if (status == LpStatus.Doubt)
        {
            Retries++;
            engine.Refactorise();
            status = Attempt(engine, double.PositiveInfinity, needsBound);
        }

        if (status == LpStatus.Doubt && (secondOpinion ??= engines.Besides(engine, program)) is ILinearEngine other)
        {
            isSecondOpinion = true;
            other.Refactorise();
            status = Attempt(other, double.PositiveInfinity, needsBound);
        }

        return status;
    }

    /// <summary>
    /// As <see cref="ILinearEngine.Probe"/>: an estimate, which proves nothing until its multipliers are checked.
    /// </summary>
    public double Probe(int variable, double target, Span<double> multipliers = default) =>
        isSecondOpinion ? 0 : engine.Probe(variable, target, multipliers);

    /// <summary>What the multipliers prove that the engine had when its solve was interrupted; perhaps minus infinity.</summary>
    public double BoundSoFar()
    {
        engine.GetMultipliers(Proof.Multipliers);
        return Proof.BoundObjective();
    }

    /// <summary>Goes to the basis of another program with the same matrix, or near it. Only speed depends on it.</summary>
    public void TakeBasisOf(CheckedLp other)
    {
        bool[] isBasic = new bool[program.Size];
        other.engine.GetBasis(isBasic);
        engine.SetBasis(isBasic);
    }

    public void Refactorise() => engine.Refactorise();

    public void Push() => engine.Push();

    public void Pop() => engine.Pop();

    public void Dispose()
    {
        engine.Dispose();
        secondOpinion?.Dispose();
    }

    private LpStatus Attempt(ILinearEngine solver, double cutoff, bool needsBound)
    {
        LpStatus status = solver.Solve(cutoff + (Agreement * Math.Abs(cutoff)));
        switch (status)
        {
            case LpStatus.Infeasible:
                solver.GetMultipliers(Proof.Multipliers);
                return Proof.ProvesInfeasible() ? status : LpStatus.Doubt;
            case LpStatus.CutOff:
                solver.GetMultipliers(Proof.Multipliers);
                return Proof.BoundObjective() >= cutoff ? status : LpStatus.Doubt;
            case LpStatus.Optimal:
                solver.GetValues(Values);
                return !needsBound || IsOptimumProved(solver) ? status : LpStatus.Doubt;
            case LpStatus.Unbounded when needsBound:
                solver.GetValues(Values);
                solver.GetRay(Ray);
                return Kernel.Dot(program.Cost, Ray) < 0 ? status : LpStatus.Doubt;
            default:
                return LpStatus.Doubt;
        }
    }

    private bool IsOptimumProved(ILinearEngine solver)
    {
        solver.GetMultipliers(Proof.Multipliers);
        double bound = Proof.BoundObjective();
        double excess = Math.Abs(Kernel.Dot(program.Cost, Values) - bound) - (10 * Agreement * (1 + Proof.Magnitude));
        return double.IsFinite(bound) && (excess <= 0 || excess <= RoundingOfObjective());
    }

    // Among tied optima the engine may have taken one so far away that its objective is a difference of huge terms.
    private double RoundingOfObjective()
    {
        double magnitude = 0;
        for (int variable = 0; variable < program.Size; variable++)
        {
            magnitude += Math.Abs(program.Cost[variable] * Values[variable]);
        }

        return Rounding * magnitude;
    }
}
