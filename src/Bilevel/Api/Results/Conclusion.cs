using Bilevel.Methods;
using Bilevel.Modeling;
using Bilevel.Reformulation;

namespace Bilevel.Api;

/// <summary>The way from a method's answer to the user's result.</summary>
internal static class Conclusion
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.5);

    /// <summary>The result, with the kind of an infeasibility, which may take until the deadline to find.</summary>
    public static Result Of(Problem problem, IMethod method, Status status, TimeSpan? elapsed = null, bool weighsTies = true)
    {
        Answer answer = method.Conclude(problem.AnswerWith(status, method.Bound));
        Infeasibility? kind = answer.Status == Status.Infeasible ? Diagnose(problem) : null;
        return new()
        {
            Status = answer.Status,
            Solution = answer.Solution,
            Bound = answer.Bound,
            WorstCaseObjective =
                weighsTies && answer is { Status: not Status.Unbounded, Solution: Solution best } && method is not BigMMethod
                ? WorstCase.Of(problem.Model, problem.Kkt, best.Point, new(), [], problem.Limits.Deadline)
                : null,
            IsCertified = answer.IsCertified,
            ExactObjective = answer.ExactObjective,
            ExactBound = answer.ExactBound,
            Infeasibility = kind,
            Explanation = answer.Explanation ?? Explain(problem, answer.Status, kind),
            Iterations = method.Iterations,
            Elapsed = elapsed ?? problem.Limits.Deadline.Elapsed,
        };
    }

    // Null if the time is up, which must not cost the proved status.
    private static Infeasibility? Diagnose(Problem problem)
    {
        Deadline deadline = problem.Limits.Deadline.WithGrace(Grace);
        try
        {
            return InfeasibilityDiagnosis.Of(problem.Model, WithAllMultipliers(problem, deadline), new(deadline));
        }
        catch (OperationCanceledException) when (deadline.HasPassed)
        {
            return null;
        }
    }

    // An integer follower is unbounded where its relaxation is. The leader's products play no part, and may need its binaries.
    private static KktSystem WithAllMultipliers(Problem problem, Deadline deadline)
    {
        if (problem.Program.IntegerFollowers.Length == 0)
        {
            return problem.Kkt;
        }

        var draft = new Draft(problem.Model, Relaxation.Follower);
        draft.Leader.Objective = Polynomial.Zero;
        foreach (Row row in problem.Model.Leader.Rows.Where(row => !row.Body.IsPlain))
        {
            draft.Drop(row.Index);
        }

        return new(draft.Build(), Relaxation.None, presolve: false, deadline);
    }

    private static string? Explain(Problem problem, Status status, Infeasibility? kind) => (status, kind) switch
    {
        (Status.Optimal, _) => null,
        (_, Infeasibility.Constraints) => "The rows and bounds have no point in common, whatever the followers want.",
        (_, Infeasibility.FollowerUnbounded) => "A follower has no optimum: wherever the rows hold, it can improve without end.",
        (Status.Infeasible, null) => "No point is feasible. The solve was stopped before it could tell why.",
        (Status.Infeasible, _) =>
            "No choice of the leader has an optimal reply that meets the leader's own rows and integrality.",
        (Status.Unbounded, _) => "From this feasible point the leader's objective improves without end.",
        (Status.Limit, _) => Answer.WhyStopped(problem.Limits.Deadline),
        _ when problem.Program.IntegerFollowers.FirstOrDefault(one => one.ContinuousLink is not null) is { } follower =>
            $"The integer follower '{follower.Level.Name}' sees the continuous variable '{follower.ContinuousLink!.Name}'. Its "
            + "replies jump as that changes, so the best value may not be attained, and the gap could not be closed. With an "
            + "integer for that variable, the answer is exact.",
        _ when problem.Judge.UntraceableRay is string reason => reason,
        _ => $"Rounding errors left part of the search undecided. {problem.Judge.LastFault}".TrimEnd()
            + " Units that bring the model's numbers closer together may help.",
    };
}
