namespace Bilevel.Lp;

/// <summary>
/// What row multipliers y prove, computed from the program's own matrix so that no engine has to be trusted.
/// <para>
/// For every z = (x, Ax), c'z = d'z with d = c + (-A'y, y). So c'z is at least the least of d'z over the bounds, in which
/// a positive entry of d uses its variable's lower bound and a negative one the upper. With c = 0 the same sum must be 0,
/// and a positive least value shows that there is no z at all (Farkas).
/// </para>
/// <para>
/// An entry of d that should be zero is not quite, and would ask for a bound that is absent. It counts as zero only if it is
/// a <see cref="Tolerance.Tie"/> of its own terms, whatever the other entries are, and too small to hide a cost. The value is
/// then lowered by what such entries and the rounding of the others can come to.
/// </para>
/// <para>
/// A false bound is off by little, but a false ray loses all points. Rows that are all but parallel meet far away, and their
/// difference looks like a ray. So a ray needs a margin that is not thin, and where a variable can move far, an entry that is
/// no more than a <see cref="Tolerance.FarTie"/>.
/// </para>
/// </summary>
/// <param name="program">The program.</param>
/// <param name="near">By variable: the engine's point, whose sizes tell what an error in d costs.</param>
internal sealed class DualBound(LinearProgram program, double[] near)
{
    // By variable: the sum of the sizes of the terms of d.
    private readonly double[] sizes = Kernel.NewVector(program.Size);

    // Errors grow with a program's size, so a small one can tell finer ties.
    private readonly double tieOfBound = Math.Min(Tolerance.Tie, Tolerance.FarTie * program.Size);
    private Multiplier[]? snapshot;

    /// <summary>y, for an engine to fill.</summary>
    public double[] Multipliers { get; } = Kernel.NewVector(program.Rows);

    /// <summary>d, by variable, with zero for what counts as zero.</summary>
    public double[] Reduced { get; } = Kernel.NewVector(program.Size);

    /// <summary>The bound on the objective; or, for a Farkas ray, the margin by which it holds.</summary>
    public double Value { get; private set; }

    /// <summary>The sum of the magnitudes that make up the value.</summary>
    public double Magnitude { get; private set; }

    /// <summary>What was taken off the value for rounding errors.</summary>
    public double Error { get; private set; }

    /// <summary>Whether a Farkas ray holds by far more than rounding can come to.</summary>
    public bool HasClearMargin => Value > Tolerance.Negligible * (1 + Magnitude);

    /// <summary>The rows' entries of d that are no ties beside the largest. The array never changes, so it may be kept.</summary>
    public Multiplier[] Snapshot => snapshot ??= Multiplier.Among(Reduced.AsSpan(program.Columns, program.Rows));

    /// <summary>Evaluates the multipliers as duals. The bound is minus infinity if they need a bound that is absent.</summary>
    public double BoundObjective(double noise = Tolerance.MultiplierNoise)
    {
        program.Cost.CopyTo(Reduced, 0);
        TieRule ties = new(program.Scales.TiesOfRay, tieOfBound, Tolerance.HiddenCost * program.Scales.SmallestFarCost);
        return Evaluate(ties, leastSize: 1, noise);
    }

    /// <summary>Evaluates the multipliers as a Farkas ray.</summary>
    public bool ProvesInfeasible() => MarginOfRay(Tolerance.MultiplierNoise) > 0;

    /// <summary>The same as a number, which is positive if they prove it.</summary>
    /// <param name="noise">The share of the largest multiplier below which the others are set to zero.</param>
    public double MarginOfRay(double noise)
    {
        Array.Clear(Reduced);
        TieRule ties = new(program.Scales.TiesOfRay, LeastShare: 0, Largest: double.PositiveInfinity);
        return Evaluate(ties, leastSize: 0, noise) - (Tolerance.ThinMargin * Magnitude);
    }

    /// <summary>Takes over the value of a d that was found in exact arithmetic, and is in <see cref="Reduced"/>.</summary>
    public void Adopt(double value)
    {
        (Magnitude, Error) = (Math.Abs(value), Tolerance.Rounding * Math.Abs(value));
        (Value, snapshot) = (value - Error, null);
    }

    /// <summary>Whether the value rests on a variable's lower or upper bound.</summary>
    public bool Uses(int variable, bool isLower) => isLower ? Reduced[variable] > 0 : Reduced[variable] < 0;

    /// <summary>What the value would be with another lower or upper bound on one variable.</summary>
    public double ValueWith(int variable, bool isLower, double bound)
    {
        double change = Reduced[variable] * (bound - (isLower ? program.Lower : program.Upper)[variable]);
        return Uses(variable, isLower) ? Value + change - (Tolerance.Rounding * sizes[variable] * Math.Abs(bound)) : Value;
    }

    private double Evaluate(in TieRule ties, double leastSize, double noise)
    {
        snapshot = null;
        Kernel.Clean(Multipliers, noise, leastSize, ties.Largest);
        Kernel.Abs(sizes, Reduced);
        program.Matrix.SubtractTransposed(Multipliers, Reduced, sizes);
        Span<double> ofRows = Reduced.AsSpan(program.Columns, program.Rows), sizesOfRows = sizes.AsSpan(program.Columns);
        for (int row = 0; row < ofRows.Length; row++)
        {
            ofRows[row] += Multipliers[row];
            sizesOfRows[row] += Math.Abs(Multipliers[row]);
        }

        (double least, Magnitude, Error) =
            BoxMinimum.Of(Reduced, sizes, program.Lower, program.Upper, near, program.Scales.Reach, ties);
        return Value = double.IsNaN(least - Error) ? double.NegativeInfinity : least - Error;
    }
}
