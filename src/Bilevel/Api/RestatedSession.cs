using Bilevel.Modeling;
using Bilevel.Reformulation;

namespace Bilevel.Api;

/// <summary>
/// A solve through a <see cref="Restatement"/>, whose points are verified on the model as it was stated. A quadratic objective
/// takes several solves: each gives a true bound and a feasible point, and the next has finer <see cref="Tangents"/> there.
/// </summary>
internal sealed class RestatedSession(Model model, SolveOptions options, Deadline deadline, InnerSolve solve)
{
    private const int MostRounds = 100;

    private readonly Restatement restatement = new(model, options.Relax, options.Pessimistic, deadline);
    private readonly Standing standing = new(model, options, deadline);

    // The best point as the restated model has it.
    private Solution? restated;

    public Result Run()
    {
        SolveOptions inner = options with { Relax = Relaxation.None, Pessimistic = false };
        if (restatement.Tangents is Tangents tangents)
        {
            return Approach(tangents, inner with { Gap = options.Gap / 2, OnProgress = standing.ReporterOfBounds(1) });
        }

        Result result = solve(restatement.Draft.Build(), inner, deadline);
        Take(result, result.Objective);
        return Conclude(result, result.Status);
    }

    private Result Approach(Tangents tangents, SolveOptions inner)
    {
        for (int round = 1; ; round++, inner = inner with { OnWarning = null })
        {
            Result result = solve(tangents.Build(), inner, deadline);
            Take(result, objective: null);
            if (result.Status == Status.Unbounded)
            {
                if (solve(tangents.Build(heldAt: result.Solution!.Point), inner, deadline).Status == Status.Unbounded)
                {
                    return Conclude(result, Status.Unbounded);
                }

                if (tangents.Widen())
                {
                    continue;
                }
            }

            if ((standing.IsClosed && options.Gap > new SolveOptions().Gap) || result.Status != Status.Optimal
                || round == MostRounds || !tangents.Refine(result.Solution!.Point, standing.Error))
            {
                bool holds = result.Status == Status.Limit || (result.Status == Status.Infeasible && standing.Best is null);
                return Conclude(result, standing.IsClosed ? Status.Optimal : holds ? result.Status : Status.Unproven);
            }
        }
    }

    private void Take(Result result, double? objective)
    {
        Solution? before = standing.Best;
        if (result.Solution is Solution found && standing.Offer(restatement.Draft.Recover(found.Point) with { Objective = objective }))
        {
            restated = standing.Best == before ? restated : found;
        }

        standing.Count(result, result.Bound);
    }

    private Result Conclude(Result last, Status status)
    {
        // An adversary without an optimum is no follower of the user's.
        bool isPessimism = status == Status.Infeasible && options.Pessimistic
            && last.Infeasibility is Infeasibility.FollowerUnbounded or Infeasibility.NoAcceptableReply;
        return isPessimism
            ? standing.ConcludeWithoutSafeChoice()
            : standing.Conclude(status, last, options.Pessimistic || status == Status.Unbounded ? null : WorstCaseOfBest());
    }

    private double? WorstCaseOfBest()
    {
        if (restated is null)
        {
            return null;
        }

        Point point = restatement.Tangents?.WithoutHeights(restated.Point) ?? restated.Point;
        var kkt = new KktSystem(restated.Model, Relaxation.None, presolve: false, Deadline.Never);
        return WorstCase.Of(
            restated.Model, kkt, point with { Objective = standing.Best!.Objective }, restatement.Draft.Frame,
            restatement.Tangents?.ConvexPart ?? [], deadline);
    }
}
