namespace Bilevel.Simplex;

/// <summary>
/// What row multipliers y prove, computed from the program's own matrix so that no engine has to be trusted.
/// <para>
/// For every z = (x, Ax), c'z = d'z with d = c + (-A'y, y). So c'z is at least the least of d'z over the bounds, in which
/// a positive entry of d uses its variable's lower bound and a negative one the upper. With c = 0 the same sum must be 0,
/// and a positive least value shows that there is no z at all (Farkas).
/// </para>
/// </summary>
internal sealed class DualBound(LinearProgram program)
{
    // Rounding leaves errors of about this size, relative to the numbers summed.
    private const double Rounding = 1e-12;

    /// <summary>y, for an engine to fill.</summary>
    public double[] Multipliers { get; } = Kernel.NewVector(program.Rows);

    /// <summary>d, by variable, with zero for what is only noise.</summary>
    public double[] Reduced { get; } = Kernel.NewVector(program.Size);

    /// <summary>The bound on the objective; or, for a Farkas ray, the margin by which it holds.</summary>
    public double Value { get; private set; }

    /// <summary>The sum of the magnitudes that make up the value.</summary>
    public double Magnitude { get; private set; }

    /// <summary>Evaluates the multipliers as duals. The bound is minus infinity if they need a bound that is absent.</summary>
    public double BoundObjective()
    {
        program.Cost.CopyTo(Reduced, 0);
        double size = Reduce();
        (Value, Magnitude) =
            Kernel.LeastOverBox(Reduced, program.Lower, program.Upper, (10 * Tolerance.Dual) + (Rounding * size));
        return Value = double.IsNaN(Value) ? double.NegativeInfinity : Value;
    }

    /// <summary>Evaluates the multipliers as a Farkas ray.</summary>
    public bool ProvesInfeasible()
    {
        Array.Clear(Reduced);
        double size = Reduce();
        (Value, Magnitude) = Kernel.LeastOverBox(Reduced, program.Lower, program.Upper, 10 * Rounding * size);
        Value -= Rounding * (Magnitude + size);
        return Value > 0;
    }

    /// <summary>Whether the value rests on a variable's lower or upper bound.</summary>
    public bool Uses(int variable, bool isLower) => isLower ? Reduced[variable] > 0 : Reduced[variable] < 0;

    /// <summary>What the value would be with another lower or upper bound on one variable.</summary>
    public double ValueWith(int variable, bool isLower, double bound)
    {
        double reduced = Reduced[variable];
        double change = reduced * (bound - (isLower ? program.Lower : program.Upper)[variable]);
        return Uses(variable, isLower) ? Value + change - (Rounding * Math.Abs(reduced * bound)) : Value;
    }

    // Adds (-A'y, y) and returns the length of y.
    private double Reduce()
    {
        program.Matrix.AddTransposed(-1, Multipliers, Reduced);
        Span<double> ofRows = Reduced.AsSpan(program.Columns, program.Rows);
        for (int row = 0; row < ofRows.Length; row++)
        {
            ofRows[row] += Multipliers[row];
        }

        return Math.Sqrt(Kernel.Dot(Multipliers, Multipliers));
    }
}
