using Bilevel.Reformulation;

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

/// <summary>
/// A point by the KKT system's quantities, with its objective in the program's units and perhaps an improving ray.
/// </summary>
internal sealed record KktPoint(double[] Values, double Objective, double[]? Ray);

/// <summary>The value of the best accepted point, in the program's units. It is shared by all workers.</summary>
internal sealed class Incumbent(ComplementarityProgram program, double gap, IPointJudge judge)
{
    // As a share of the objective's step: more than rounding can come to, wherever that step is used.
    private const double StepError = 1e-4;

    private readonly Lock gate = new();

    /// <summary>Infinity without a point; minus infinity once the program is shown to be unbounded.</summary>
    public double Value { get; private set; } = double.PositiveInfinity;

    /// <summary>Only points below this are still looked for.</summary>
    public double Cutoff { get; private set; } = double.PositiveInfinity;

    /// <summary>The values of the KKT system's quantities at the best point, or null.</summary>
    public KktPoint? Best { get; private set; }

    public bool IsUnbounded => double.IsNegativeInfinity(Value);

    /// <summary>Called after each improvement.</summary>
    public Action? Improved { get; set; }

    /// <summary>A bound raised to the next value that the objective can take.</summary>
    public double RoundUp(double bound) =>
        double.IsFinite(bound) && program.ObjectiveStep is var step && step > 1e3 * Resolution(bound)
        ? Math.Max(bound, program.Offset + (step * Math.Ceiling(((bound - program.Offset) / step) - StepError)))
        : bound;

    /// <summary>Whether a bound is as good as the value, up to rounding.</summary>
    public bool IsReachedBy(double bound) => double.IsFinite(Value) && bound >= Value - Error(Value);

    /// <summary>
    /// Proposes the optimum of a node, unless it is in doubt. Returns the blocks that have to be solved exactly before the node
    /// can be closed: the doubtful ones, or all if the judge rejects the point, or those with costs if the bound falls short.
    /// </summary>
    public List<BlockState> Weigh(Candidate candidate, double bound, out bool isAccepted)
    {
        List<BlockState> doubts = candidate.Value < Value || candidate.IsUnbounded ? candidate.Doubts() : [];
        isAccepted = doubts.Count == 0 && Offer(candidate);
        bool fallsShort = bound < Cutoff && !IsReachedBy(bound);
        return doubts.Count > 0 ? doubts
            : !isAccepted ? candidate.Inexact(_ => true)
            : candidate.Inexact(block => fallsShort && block.HasObjective);
    }

    /// <summary>Proposes a point with no doubt left in it. False if it is rejected.</summary>
    public bool Offer(Candidate candidate) =>
        (candidate.Value >= Value && !candidate.IsUnbounded) || Offer(candidate.Point(), candidate.Value, candidate.Ray());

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
            double size = Math.Min(Math.Abs(value), Math.Abs(value - program.Offset));
            Value = ray is not null ? double.NegativeInfinity : value;
            Best = new(point, Value, ray);
            double step = program.ObjectiveStep > 1e3 * Resolution(value) ? (1 - (2 * StepError)) * program.ObjectiveStep : 0;
            Cutoff = Value - Math.Max(Math.Max(gap * size, Resolution(value)), step);
        }

        Improved?.Invoke();
        return true;
    }

    private double Resolution(double value) => (Tolerance.Objective * Math.Abs(value)) + program.Resolution;

    private double Error(double value) => 20 * Resolution(value);
}
