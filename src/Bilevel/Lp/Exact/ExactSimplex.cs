namespace Bilevel.Lp;

/// <summary>A <see cref="LinearProgram"/> in rational numbers. Its bounds do not cross.</summary>
internal sealed record ExactProgram(ExactMatrix Matrix, Rational[] Lower, Rational[] Upper, Rational[] Cost);

/// <summary>The exact outcome of a linear program. Vectors are by variable.</summary>
/// <param name="Status">Optimal, infeasible or unbounded.</param>
/// <param name="Values">The optimum, or the start of the ray.</param>
/// <param name="Evidence">The vector d of <see cref="DualBound"/> that proves the optimum or infeasibility; or the ray.</param>
internal sealed record ExactSolution(LpStatus Status, Rational[] Values, Rational[] Evidence);

/// <summary>
/// The bounded simplex method in rational arithmetic, which finishes what floating point has left in doubt.
/// <para>
/// The dual method makes the basis feasible, with any reduced cost of the wrong sign taken as zero. The primal method then
/// makes it optimal for the true costs. Both break ties by the least index (Bland 1977), so they end.
/// </para>
/// </summary>
internal sealed class ExactSimplex
{
    private readonly ExactProgram program;
    private readonly ExactBasis basis;
    private readonly Rational[] values;
    private readonly Meter meter;

    /// <param name="program">What to solve.</param>
    /// <param name="isBasic">By variable: the basis to start from. Only speed depends on it, and it is used up.</param>
    /// <param name="start">By variable: a value within its bounds, where it stays while it is nonbasic. It is used up.</param>
    /// <param name="limits">When to give up. Pivots are charged to its meter, and give way as that asks.</param>
    public ExactSimplex(ExactProgram program, bool[] isBasic, Rational[] start, Limits limits)
    {
        (this.program, basis, values, meter) = (program, new(program.Matrix, isBasic, limits), start, limits.Meter);
        basis.Complete(start);
    }

    public ExactSolution Solve() => RunDual() ?? RunPrimal();

    /// <summary>
    /// The proof that there is no point, if a basic variable's row is one. By the least index, its turn may take thousands of
    /// pivots.
    /// </summary>
    public ExactSolution? Refute(int variable)
    {
        int way = (Clamp(variable) - values[variable]).Sign;
        if (way == 0)
        {
            return null;
        }

        Rational[] evidence = basis.Reduce(Unit(variable, -way));
        evidence[variable] = way;
        var least = new ExactSum(0);
        foreach (var (index, entry) in evidence.Index().Where(term => !term.Item.IsZero))
        {
            if (Ahead(index, -entry.Sign).IsInfinity)
            {
                return null;
            }

            least.Add(entry, Ahead(index, -entry.Sign));
        }

        return least.Value.Sign > 0 ? new(LpStatus.Infeasible, values, evidence) : null;
    }

    // Returns the proof that there is no point, or null once the values are one.
    private ExactSolution? RunDual()
    {
        Rational[]? reduced = null;
        while (First(variable => Clamp(variable) != values[variable]) is int leaving)
        {
            reduced ??= [.. ReducedCosts().Select((cost, variable) => CanMove(variable, -cost.Sign) ? 0 : cost)];

            // The leaving variable gets nearer to its bound by row'(the moves of the nonbasic variables).
            int way = (Clamp(leaving) - values[leaving]).Sign;
            Rational[] row = basis.Reduce(Unit(leaving, way));
            var (entering, step) = Least(variable =>
                CanMove(variable, row[variable].Sign) ? reduced[variable] / row[variable] : Rational.PositiveInfinity);
            row[leaving] = -way;
            if (step.IsInfinity)
            {
                return new(LpStatus.Infeasible, values, Array.ConvertAll(row, entry => -entry));
            }

            reduced = step.IsZero ? reduced : [.. reduced.Zip(row, (cost, entry) => cost - (step * entry))];
            Exchange(entering, leaving, Clamp(leaving));
        }

        return null;
    }

    private ExactSolution RunPrimal()
    {
        while (true)
        {
            Rational[] reduced = ReducedCosts();
            if (First(variable => CanMove(variable, -reduced[variable].Sign)) is not int entering)
            {
                return new(LpStatus.Optimal, values, reduced);
            }

            Rational[] ray = Unit(entering, -reduced[entering].Sign);
            basis.Complete(ray);
            var (leaving, step) = Least(variable => ray[variable].IsZero || Ahead(variable, ray[variable].Sign).IsInfinity
                ? Rational.PositiveInfinity
                : (Ahead(variable, ray[variable].Sign) - values[variable]) / ray[variable]);
            if (step.IsInfinity)
            {
                return new(LpStatus.Unbounded, values, ray);
            }

            Exchange(entering, leaving, Ahead(leaving, ray[leaving].Sign));
        }
    }

    // If the two are the same variable, it only moves to its other bound.
    private void Exchange(int entering, int leaving, Rational leavingValue)
    {
        meter.ChargeAndGiveWay(Engines.ExactEffort(values.Length, program.Matrix.Entries));
        basis.IsBasic[entering] = true;
        (basis.IsBasic[leaving], values[leaving]) = (false, leavingValue);
        basis.Complete(values);
    }

    private Rational[] ReducedCosts() =>
        Array.TrueForAll(program.Cost, cost => cost.IsZero) ? program.Cost : basis.Reduce(program.Cost);

    private Rational[] Unit(int variable, int entry)
    {
        var vector = new Rational[values.Length];
        vector[variable] = entry;
        return vector;
    }

    private Rational Ahead(int variable, int way) => way > 0 ? program.Upper[variable] : program.Lower[variable];

    private bool CanMove(int variable, int way) => way != 0 && values[variable] != Ahead(variable, way);

    private Rational Clamp(int variable) =>
        Rational.Min(Rational.Max(values[variable], program.Lower[variable]), program.Upper[variable]);

    private int? First(Func<int, bool> qualifies) =>
        Enumerable.Range(0, values.Length).FirstOrDefault(qualifies, -1) is >= 0 and int variable ? variable : null;

    private (int Variable, Rational Ratio) Least(Func<int, Rational> ratioOf)
    {
        var (best, least) = (-1, Rational.PositiveInfinity);
        for (int variable = 0; variable < values.Length; variable++)
        {
            Rational ratio = ratioOf(variable);
            (best, least) = ratio < least ? (variable, ratio) : (best, least);
        }

        return (best, least);
    }
}
