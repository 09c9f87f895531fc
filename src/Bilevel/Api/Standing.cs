using Bilevel.Modeling;
using Bilevel.Verification;

namespace Bilevel.Api;

/// <summary>Solves a model that stands for the user's, until a deadline and perhaps from a known point.</summary>
internal delegate Result InnerSolve(Model model, SolveOptions options, Deadline deadline, Point? known = null);

/// <summary>The best point and the best bound of a solve that consists of several, in the terms of the user's model.</summary>
internal sealed class Standing(Model model, SolveOptions options, Deadline deadline)
{
    private const double Noise = 1e-12;

    private readonly int sign = model.Leader.Sign;
    private string? fault;
    private double? bound;
    private long iterations;

    public Solution? Best { get; private set; }

    /// <summary>The error of the best objective that no more search takes away.</summary>
    public double Error { get; private set; } = Noise;

    public bool IsClosed => Progress.GapBetween(Best?.Objective, Bound) <= options.Gap;

    public bool MeetsBound => Best?.Objective == Bound;

    private double? Bound => sign * (Best?.Objective - bound) <= 4 * Error ? Best!.Objective : bound;

    /// <summary>Takes in the work of a solve, and a bound.</summary>
    public void Count(Result? result, double? proved)
    {
        (iterations, bound) = (iterations + (result?.Iterations ?? 0), Tighter(proved));
        options.OnProgress?.Invoke(new(Best?.Objective, Bound, iterations, deadline.Elapsed));
    }

    /// <summary>Whether a point verifies. It is kept unless a better one is known.</summary>
    /// <param name="point">With its objective, if that is known better than the model's terms give it.</param>
    /// <param name="error">What rounding may have done to the objective.</param>
    public bool Offer(Point point, double error)
    {
        // A point that was found in time is not given up for the time of its check.
        fault = new Verifier(model, options.Relax, ErrorMargin.Strict, Deadline.Never).Check(point);
        var solution = new Solution(model, point, options.Relax);
        var (evaluated, magnitude) = point.Measure(model.Leader.ObjectiveTerms);
        fault ??= ErrorMargin.Strict.Clean(solution.Objective - evaluated, magnitude) == 0
            ? null
            : "The objective is not the point's.";
        (Best, Error) = fault is null && !(sign * Best?.Objective < sign * solution.Objective)
            ? (solution, Noise + error)
            : (Best, Error);
        return fault is null;
    }

    /// <summary>For a solve whose objectives are not those of the user's model.</summary>
    /// <param name="factor">What turns its bounds into true ones; null if nothing does.</param>
    public Action<Progress>? ReporterOfBounds(int? factor) => options.OnProgress is not { } report ? null : progress =>
        report(new(Best?.Objective, Tighter(factor * progress.Bound), iterations + progress.Iterations, progress.Elapsed));

    /// <param name="status">What the solves have established.</param>
    /// <param name="last">The one that did, whose explanation holds if its status does.</param>
    /// <param name="worstCase">See <see cref="Result.WorstCaseObjective"/>.</param>
    /// <param name="remark">What stands in place of the explanation of an optimum or of a doubt.</param>
    public Result Conclude(Status status, Result? last, double? worstCase = null, string? remark = null)
    {
        status = Best is null && status is Status.Optimal or Status.Unbounded ? Status.Unproven : status;
        return new()
        {
            Status = status,
            Solution = Best,
            Bound = status is Status.Infeasible or Status.Unbounded ? null : Bound,
            WorstCaseObjective = Best is null ? null : worstCase,
            Infeasibility = status == Status.Infeasible ? last?.Infeasibility : null,
            Explanation = remark ?? (status == Status.Optimal ? null
                : status == last?.Status ? last.Explanation
                : $"Rounding errors left the answer undecided. {fault} Bounds on the variables may help.".Replace("  ", " ")),
            Iterations = iterations,
            Elapsed = deadline.Elapsed,
        };
    }

    /// <summary>The result of a pessimistic solve of a model that only its ties make infeasible.</summary>
    public Result ConcludeWithoutSafeChoice() => Conclude(
        Status.Infeasible,
        new() { Infeasibility = Infeasibility.NoAcceptableReply },
        remark: "No choice of the leader has optimal replies that all meet its rows and keep its objective finite.");

    private double? Tighter(double? other) => bound is null || sign * other > sign * bound ? other : bound;
}
