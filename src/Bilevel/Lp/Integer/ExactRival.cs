namespace Bilevel.Lp;

/// <summary>
/// A point that is beaten by a gain in any digit. Only the nodes that come near its value are solved exactly, and not even one
/// that clearly has the point itself as its only optimum.
/// </summary>
internal sealed class ExactRival : IRival
{
    private readonly CheckedLp source;
    private readonly int[] integers;
    private readonly double[] point;
    private readonly double rounded, blur;
    private Rational? value;

    /// <param name="source">Solved to the point. Unless that was done exactly, it must not change.</param>
    /// <param name="integers">The columns that are whole.</param>
    public ExactRival(CheckedLp source, int[] integers)
    {
        (this.source, this.integers, point) = (source, integers, [.. source.Values]);
        (rounded, value) = (Kernel.Dot(source.Program.Cost, point), source.Exact is null ? null : ValueOf(source));
        blur = Tolerance.Objective * (1 + Kernel.SizeOfDot(source.Program.Cost, point));
    }

    public double Cutoff => rounded + blur;

    // A point that is feasible only up to rounding has no exact value to beat.
    private Rational Value =>
        value ??= source.SolveExactly(needsBound: true) == LpStatus.Optimal ? ValueOf(source) : Rational.NegativeInfinity;

    /// <summary>Whether every variable that could leave its bound has a reduced cost far above rounding.</summary>
    public static bool HasOneClearOptimum(CheckedLp lp)
    {
        var (program, reduced, isBasic) = (lp.Program, lp.Proof.Reduced, lp.Basis());
        double least = Tolerance.Degenerate * (1 + reduced.Concat(program.Cost).Max(Math.Abs));
        return Enumerable.Range(0, program.Size).All(variable =>
            isBasic[variable] || program.Lower[variable] == program.Upper[variable] || Math.Abs(reduced[variable]) > least);
    }

    public bool NeedsExactSolve(CheckedLp lp, bool isWhole) =>
        lp.Exact is null && (isWhole ? !(HasSameIntegers(lp) && HasOneClearOptimum(lp)) : lp.Proof.Value > rounded - blur);

    public bool MayBeBeatenWithin(CheckedLp lp) => lp.Exact is null ? lp.Proof.Value < Cutoff : ValueOf(lp) < Value;

    public IRival? BeatenBy(double[] values, CheckedLp lp) =>
        lp.Exact is not null && ValueOf(lp) < Value ? new ExactRival(lp, integers) : null;

    private static Rational ValueOf(CheckedLp lp)
    {
        var sum = new ExactSum(0);
        for (int column = 0; column < lp.Program.Columns; column++)
        {
            sum.Add(lp.Program.Exact.CostOf(lp.Program, column), lp.Exact!.Values[column]);
        }

        return sum.Value;
    }

    private bool HasSameIntegers(CheckedLp lp) =>
        Array.TrueForAll(integers, column => Math.Abs(lp.Values[column] - point[column]) * lp.Program.Scales.Units[column] < 0.5);
}
