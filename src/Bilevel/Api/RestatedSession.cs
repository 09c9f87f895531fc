using Bilevel.Modeling;
using Bilevel.Reformulation;
using Bilevel.Verification;

namespace Bilevel.Api;

/// <summary>
/// A solve through a <see cref="Restatement"/>, whose points are verified on the model as it was stated. A quadratic objective
/// takes several solves: each gives a true bound and a feasible point, and the next has finer <see cref="Tangents"/> there.
/// </summary>
internal sealed class RestatedSession(Model model, SolveOptions options, Limits limits, Func<Model, SolveOptions, Result> solve)
{
    private const int MostRounds = 100;

    // An objective this close leaves the variables right to about five digits.
    private const double Polished = 1e-11, Noise = 1e-12;

    private readonly int sign = model.Leader.Sign;
    private Solution? best;
    private string? fault;
    private double? bound;
    private long iterations;

    public Result Run()
    {
        var restatement = new Restatement(model, options.Relax, options.Pessimistic, limits.Deadline);
        SolveOptions inner = options with { Relax = Relaxation.None, Pessimistic = false };
        if (restatement.Tangents is Tangents tangents)
        {
            return Approach(restatement.Draft, tangents, inner with { Gap = options.Gap / 2, OnProgress = ReporterOfBounds() });
        }

        Result result = solve(restatement.Draft.Build(), inner);
        Take(restatement.Draft, result, result.Objective);
        bound = result.Bound;
        return Conclude(result, result.Status, restatement.KeepsTies ? result.WorstCaseObjective : null);
    }

    private Result Approach(Draft draft, Tangents tangents, SolveOptions inner)
    {
        for (int round = 1; ; round++, inner = inner with { OnWarning = null })
        {
            Result result = solve(tangents.Build(), inner);
            Take(draft, result, objective: null);
            if (result.Status == Status.Unbounded)
            {
                if (solve(tangents.Build(heldAt: result.Solution!.Point), inner).Status == Status.Unbounded)
                {
                    return Conclude(result, Status.Unbounded);
                }

                if (tangents.Widen())
                {
                    continue;
                }
            }

            bound = Tighter(result.Bound);
            options.OnProgress?.Invoke(new(best?.Objective, bound, iterations, limits.Deadline.Elapsed));
            double noise = Noise + (Polished * best?.Point.Measure(model.Leader.ObjectiveTerms).Magnitude ?? 0);
            bool isClosed =
                Progress.GapBetween(best?.Objective, bound) <= options.Gap || sign * (best?.Objective - bound) <= 4 * noise;
            if ((isClosed && options.Gap > new SolveOptions().Gap) || result.Status != Status.Optimal || round == MostRounds
                || !tangents.Refine(result.Solution!.Point, noise))
            {
                bound = isClosed && sign * (best!.Objective - bound) <= 4 * noise ? best.Objective : bound;
                return Conclude(
                    result,
                    isClosed ? Status.Optimal
                    : result.Status == Status.Limit || (result.Status == Status.Infeasible && best is null) ? result.Status
                    : Status.Unproven);
            }
        }
    }

    private double? Tighter(double? other) => bound is null || sign * other > sign * bound ? other : bound;

    // The objectives that a round reports are those of the tangents, which no point has.
    private Action<Progress>? ReporterOfBounds() => options.OnProgress is not { } report ? null
        : progress => report(new(best?.Objective, Tighter(progress.Bound), iterations + progress.Iterations, progress.Elapsed));

    private void Take(Draft draft, Result result, double? objective)
    {
        iterations += result.Iterations;
        if (result.Solution is Solution found)
        {
            // A point that was found in time is not given up for the time of its check.
            Point point = draft.Recover(found.Point) with { Objective = objective };
            fault = new Verifier(model, options.Relax, ErrorMargin.Strict, Deadline.Never).Check(point);
            var solution = new Solution(model, point, options.Relax);
            best = fault is null && !(sign * best?.Objective < sign * solution.Objective) ? solution : best;
        }
    }

    private Result Conclude(Result last, Status status, double? worstCase = null)
    {
        status = best is null && status is Status.Optimal or Status.Unbounded ? Status.Unproven : status;

        // An adversary without an optimum is no follower of the user's.
        bool isPessimism =
            options.Pessimistic && last.Infeasibility is Infeasibility.FollowerUnbounded or Infeasibility.NoAcceptableReply;
        return new()
        {
            Status = status,
            Solution = best,
            Bound = bound,
            WorstCaseObjective = best is null ? null : worstCase,
            Infeasibility = status != Status.Infeasible ? null : isPessimism
                ? Infeasibility.NoAcceptableReply
                : last.Infeasibility,
            Explanation = status switch
            {
                Status.Optimal => null,
                Status.Infeasible when isPessimism =>
                    "No choice of the leader has optimal replies that all meet its rows and keep its objective finite.",
                _ when status == last.Status => last.Explanation,
                _ => $"Rounding errors left the answer undecided. {fault} Bounds on the variables may help.".Replace("  ", " "),
            },
            Iterations = iterations,
            Elapsed = limits.Deadline.Elapsed,
        };
    }
}
