using Bilevel.Modeling;
using Bilevel.Reformulation;

namespace Bilevel.Api;

/// <summary>
/// A solve through a <see cref="Restatement"/>, whose points are verified on the model as it was stated. A quadratic objective
/// takes several solves: each gives a true bound and a point, which is taken on to its <see cref="PieceOptimum"/>, and the next
/// has finer <see cref="Tangents"/> there.
/// </summary>
internal sealed class RestatedSession(Model model, SolveOptions options, Deadline deadline, InnerSolve solve)
{
    private const int MostRounds = 100;
    private const double FirstGap = 0.5;

    private readonly Restatement restatement = new(model, options.Relax, options.Pessimistic, deadline);
    private readonly Standing standing = new(model, options, deadline);

    // The best point as the restated model has it.
    private Point? restated;

    // Without the squares.
    private Model Linear => field ??= restatement.Draft.Build();

    private KktSystem Kkt => field ??= new(
        Linear, Relaxation.None, presolve: true, Deadline.Never, seen: restatement.Squares.SelectMany(square => square.Terms));

    public Result Run()
    {
        SolveOptions inner = options with { Relax = Relaxation.None, Pessimistic = false };
        if (restatement.Squares.Length > 0)
        {
            return Approach(
                new(restatement.Draft, restatement.Squares), inner with { OnProgress = standing.ReporterOfBounds(1) });
        }

        Result result = solve(Linear, inner, deadline);
        Take(result.Solution?.Point);
        standing.Count(result, result.Bound);
        return Conclude(result, result.Status);
    }

    private Result Approach(Tangents tangents, SolveOptions inner)
    {
        // The first search has no tangents yet, and only looks for a point that tells where they are needed.
        inner = inner with { Gap = Math.Max(FirstGap, options.Gap / 2) };
        for (int round = 1; ; round++)
        {
            Model bounding = tangents.Build();
            Point? known = restated is null ? null : tangents.Extend(restated, bounding);
            Result result = solve(bounding, inner, deadline, known);
            Point? found = result.Solution?.Point is Point point
                ? new(point.Values[..Linear.Variables.Count], point.Duals[..Linear.Rows.Count])
                : null;
            double? before = standing.Best?.Objective;
            Take(found);
            if (result.Status == Status.Unbounded
                && solve(tangents.Build(heldAt: found), inner, deadline).Status == Status.Unbounded)
            {
                return Conclude(result, Status.Unbounded);
            }

            standing.Count(result, result.Bound);

            // If the gap closes on the point of an earlier round, that has been polished already.
            bool isSettled = standing.IsClosed && model.Leader.Sign * (before - standing.Best?.Objective) <= standing.Error;
            Point? optimum = found is null || isSettled ? null : Polish(found);
            Take(optimum);
            double error = Math.Max(standing.Error, options.Gap * Math.Abs(standing.Best?.Objective ?? 0) / 16);
            bool isFiner = optimum is not null && tangents.Refine(optimum, error, isOptimum: true);
            isFiner |= round == 1 || (result.Status == Status.Unbounded
                ? tangents.Widen()
                : found is not null && tangents.Refine(found, error, isOptimum: false));
            if (standing.IsClosed || result.Status is not (Status.Optimal or Status.Unbounded) || round == MostRounds || !isFiner)
            {
                bool holds = result.Status == Status.Limit || (result.Status == Status.Infeasible && standing.Best is null);
                return Conclude(result, standing.IsClosed ? Status.Optimal : holds ? result.Status : Status.Unproven);
            }

            inner = inner with { Gap = options.Gap / 2, OnWarning = null, Start = null };
        }
    }

    private Point? Polish(Point found)
    {
        try
        {
            return PieceOptimum.Near(Kkt, restatement.Squares, found, deadline);
        }
        catch (OperationCanceledException) when (deadline.HasPassed)
        {
            return null;
        }
    }

    private void Take(Point? found)
    {
        if (found is null)
        {
            return;
        }

        Solution? before = standing.Best;
        var (linear, size) = found.Measure(Linear.Leader.ObjectiveTerms);
        double squares = restatement.Squares.Sum(square => square.At(found));
        double objective = found.Objective ?? linear + (model.Leader.Sign * squares);
        if (standing.Offer(restatement.Draft.Recover(found) with { Objective = objective }, Tolerance.Zero * (size + squares)))
        {
            restated = standing.Best == before ? restated : found;
        }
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
        Point? best = restated is null ? null : restated with { Objective = standing.Best!.Objective };
        return best is null ? null : WorstCase.Of(Linear, Kkt, best, restatement.Draft.Frame, restatement.Squares, deadline);
    }
}
