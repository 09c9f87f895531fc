using Bilevel.Reformulation;
using Bilevel.Simplex;

namespace Bilevel.Search;

/// <summary>
/// Decides on the points that a search proposes, given as values of the KKT system's quantities, and keeps the good.
/// </summary>
internal interface IPointJudge
{
    /// <summary>
    /// Whether the point is feasible and has the claimed objective, minimised and in the model's units, up to the error.
    /// </summary>
    bool Accept(double[] point, double objective, double error);

    /// <summary>Whether the whole half-line is feasible and improves without end.</summary>
    bool AcceptRay(double[] point, double[] ray);
}

/// <summary>The value of the best accepted point, in the program's units. It is shared by all workers.</summary>
internal sealed class Incumbent(ComplementarityProgram program, double gap, IPointJudge judge)
{
    // Objectives closer than this, relative to their size or to the unit, cannot be told apart.
    private const double Resolution = 1e-9;

    private readonly Lock gate = new();

    /// <summary>Infinity without a point; minus infinity once the program is shown to be unbounded.</summary>
    public double Value { get; private set; } = double.PositiveInfinity;

    /// <summary>Only points below this are still looked for.</summary>
    public double Cutoff { get; private set; } = double.PositiveInfinity;

    public bool IsUnbounded => double.IsNegativeInfinity(Value);

    /// <summary>Called after each improvement.</summary>
    public Action? Improved { get; set; }

    /// <summary>Whether a bound is as good as the value, up to rounding.</summary>
    public bool IsReachedBy(double bound) => double.IsFinite(Value) && bound >= Value - Error(Value);

    /// <summary>
    /// Proposes the point at which the blocks stand, with its ray if any is unbounded. False if it is rejected.
    /// </summary>
    public bool Offer(BlockState[] blocks)
    {
        double value = 0;
        bool isUnbounded = false;
        foreach (BlockState block in blocks)
        {
            value += block.HasObjective ? Kernel.Dot(block.Program.Cost, block.Lp.Values) : 0;
            isUnbounded |= block.Status == LpStatus.Unbounded;
        }

        return (value >= Value && !isUnbounded) || Offer(PointOf(blocks), value, isUnbounded ? RayOf(blocks) : null);
    }

    /// <summary>
    /// Proposes values of the KKT system's quantities, perhaps from another process. False if they are rejected.
    /// </summary>
    public bool Offer(double[] point, double value, double[]? ray)
    {
        lock (gate)
        {
            if (IsUnbounded || (value >= Value && ray is null))
            {
                return true;
            }

            double error = program.Unit * Error(value);
            if (!(ray is null ? judge.Accept(point, program.Unscale(value), error) : judge.AcceptRay(point, ray)))
            {
                return false;
            }

            // A large constant in the objective must not widen the gap.
            double size = Math.Min(Math.Abs(value), Math.Abs(program.Unscale(value) / program.Unit));
            Value = ray is not null ? double.NegativeInfinity : value;
            Cutoff = Value - Math.Max(gap * size, Resolution * (1 + Math.Abs(value)));
        }

        Improved?.Invoke();
        return true;
    }

    private static double Error(double value) => 20 * Resolution * (1 + Math.Abs(value));

    private double[] PointOf(BlockState[] blocks) => program.Unscale(Array.ConvertAll(blocks, block => block.Lp.Values));

    private double[] RayOf(BlockState[] blocks) => program.Unscale(
        Array.ConvertAll(blocks, block => block.Status == LpStatus.Unbounded ? block.Lp.Ray : new double[block.Program.Size]),
        isDirection: true);
}
