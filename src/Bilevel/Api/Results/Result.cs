using Bilevel.Api;

namespace Bilevel;

/// <summary>The immutable outcome of a solve. Objectives and bounds are in the leader's own sense, constant included.</summary>
public sealed class Result
{
    internal Result()
    {
    }

    /// <summary>What was established.</summary>
    public Status Status { get; internal init; }

    /// <summary>The best point found, or null.</summary>
    public Solution? Solution { get; internal init; }

    /// <summary>The leader's objective at that point; null without one, and for an unbounded model.</summary>
    public double? Objective => Status == Status.Unbounded ? null : Solution?.Objective;

    /// <summary>A value that no feasible point beats, or null if none was proved.</summary>
    public double? Bound { get; internal init; }

    /// <summary>The distance between objective and bound, over the larger of their magnitudes; null if either is.</summary>
    public double? Gap => Progress.GapBetween(Objective, Bound);

    /// <summary>
    /// The leader's objective at the same decision if all ties among replies and duals go against it; perhaps infinite. Null for
    /// a big-M or pessimistic solve, and where it would take longer than the solve to find.
    /// </summary>
    public double? WorstCaseObjective { get; internal init; }

    /// <summary>Whether the file that <see cref="SolveOptions.Certificate"/> names was written.</summary>
    public bool IsCertified { get; internal init; }

    /// <summary>The objective of the certificate's point in lowest terms, such as <c>39/7</c> or <c>-26</c>; or null.</summary>
    public string? ExactObjective { get; internal init; }

    /// <summary>The certificate's bound in the same form, or null. Where the two are equal, this is the exact optimum.</summary>
    public string? ExactBound { get; internal init; }

    /// <summary>
    /// The kind of infeasibility, where the status is <see cref="Status.Infeasible"/> and there was time to find it.
    /// </summary>
    public Infeasibility? Infeasibility { get; internal init; }

    /// <summary>
    /// A sentence on why the status is not <see cref="Status.Optimal"/>. Where it is: null, unless a pessimistic solve can only
    /// approach its bound.
    /// </summary>
    public string? Explanation { get; internal init; }

    /// <summary>The number of subproblems solved.</summary>
    public long Iterations { get; internal init; }

    /// <summary>The wall time of the solve, verification included.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>The result as one indented JSON object. Later releases may add fields, but change none.</summary>
    /// <param name="model">The model that was solved. Its followers are listed even where there is no point.</param>
    /// <exception cref="ArgumentException">The result's point belongs to another model.</exception>
    public string ToJson(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return Solution is null || Solution.Model == model
            ? ResultJson.Of(this, model)
            : throw new ArgumentException("The result belongs to another model.", nameof(model));
    }
}
