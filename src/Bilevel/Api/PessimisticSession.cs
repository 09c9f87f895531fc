using Bilevel.Methods;
using Bilevel.Modeling;
using Bilevel.Reformulation;

namespace Bilevel.Api;

/// <summary>
/// A pessimistic solve of a model with duals or prices, whose best value may only be approached.
/// <para>
/// The optimistic optimum is a bound. Unless a tie lasts when the decision moves, it is the limit of pessimistic points nearby.
/// So a slightly lower decision is tried first, then the <see cref="PessimisticClosure"/> on the sides that bind there, and only
/// then all of it.
/// </para>
/// </summary>
internal sealed class PessimisticSession
{
    // Of the gap, the searches get one share and the step back from the limit another.
    private const double SearchShare = 0.45, StepShare = 0.5;

    private const string NearTie = "Costs of a follower agree to seven digits or more, and may have been taken for a tie. "
        + "Round them if they are meant to be equal.";

    private readonly Model model;
    private readonly SolveOptions options;
    private readonly Deadline deadline;
    private readonly InnerSolve solve;
    private readonly Draft draft;
    private readonly Model linear;
    private readonly KktSystem kkt;
    private readonly PessimisticClosure closures;
    private readonly Standing standing;
    private bool stopsShort;

    private PessimisticSession(Model model, Draft draft, Model linear, SolveOptions options, Deadline deadline, InnerSolve solve)
    {
        (this.model, this.draft, this.linear, this.options, this.deadline, this.solve) =
            (model, draft, linear, options, deadline, solve);
        MethodRules.CheckPricedPessimistic(linear);
        kkt = new(linear, Relaxation.None, presolve: false, deadline);
        closures = new(linear, kkt);
        standing = new(model, options, deadline);
    }

    private int Sign => model.Leader.Sign;

    /// <summary>Null for a model without duals and prices, which a <see cref="Restatement"/> takes.</summary>
    /// <exception cref="ModelException">No pessimistic solve takes the model.</exception>
    public static PessimisticSession? For(Model model, SolveOptions options, Deadline deadline, InnerSolve solve)
    {
        var draft = new Draft(model, options.Relax);
        DefinedObjectives.Substitute(draft, isPessimistic: true);
        Model linear = draft.Build();
        MethodRules.RequireLinearPrograms(linear, Relaxation.None, "A pessimistic solve");
        return MethodRules.HasPrices(linear) ? new(model, draft, linear, options, deadline, solve) : null;
    }

    public Result Run()
    {
        SolveOptions inner = options with { Relax = Relaxation.None, Pessimistic = false, Gap = SearchShare * options.Gap };
        Deadline half = deadline with { Limit = deadline.Limit / 2 };
        Result optimistic = solve(linear, inner with { OnProgress = standing.ReporterOfBounds(1) }, half);
        standing.Count(optimistic, optimistic.Bound);
        if (optimistic.Status == Status.Infeasible)
        {
            return optimistic;
        }

        inner = inner with { Start = null, OnProgress = standing.ReporterOfBounds(null) };
        IEnumerable<HashSet<Side>> neighbourhoods = optimistic.Solution is Solution best ? Neighbourhoods(best.Point) : [];
        if (optimistic.Solution is Solution favourite && !standing.IsClosed)
        {
            Undercut(favourite.Point, inner);
        }

        foreach (HashSet<Side> binding in neighbourhoods)
        {
            if (!standing.IsClosed)
            {
                Search(binding, inner, HalfOfTheRest());
            }
        }

        // The closure takes a near tie for a tie. Its points are then still safe, but it proves nothing.
        int? sign = linear.Followers.Any(follower => NearCosts.AreAmong(follower.ObjectiveTerms.Terms)) ? null : Sign;
        Result? last = standing.IsClosed
            ? null
            : Search([], inner with { OnProgress = standing.ReporterOfBounds(sign) }, deadline);
        standing.Count(null, sign * last?.Bound);
        return sign is null && !standing.IsClosed && last!.Status is Status.Optimal or Status.Infeasible
            ? standing.Conclude(Status.Unproven, last, remark: NearTie)
            : Conclude(last);
    }

    private Deadline HalfOfTheRest() => deadline with { Limit = (deadline.Limit + deadline.Elapsed) / 2 };

    // The sides that bind at the optimistic point, and then those of them that also bind when its ties go the other way.
    private IEnumerable<HashSet<Side>> Neighbourhoods(Point favourite)
    {
        HashSet<Side> binding = kkt.ForcedSides(favourite);
        Summit? summit = TiesAt(favourite).Highest(kkt.Objective, Deadline.Never);
        Point? worst = summit is { Value: < double.PositiveInfinity } ? kkt.ToPoint(summit.Columns) : null;
        _ = Offer(favourite) || (worst is not null && Offer(worst));
        HashSet<Side> common = [.. binding.Intersect(worst is null ? [] : kkt.ForcedSides(worst))];
        return new[] { binding, common }.Where(sides => sides.Count > 0).DistinctBy(sides => sides.Count);
    }

    // Of its ties, a follower takes the one that pays the leader most once all offers and prices are a little lower. That needs
    // no search, and so serves models of any size.
    private void Undercut(Point favourite, SolveOptions inner)
    {
        var lowered = new Draft(linear, Relaxation.None);
        HashSet<Symbol> seen = linear.SeenByFollowers();
        foreach (Variable own in linear.Leader.Variables.Where(own => seen.Contains(Symbol.OfVariable(own.Index))))
        {
            double value = favourite.Values[own.Index], share = own.IsInteger ? 1 : 1 - (StepShare * options.Gap);
            lowered.Fix(own.Index, Math.Clamp(share * value, own.Lower, own.Upper));
        }

        Result result = solve(lowered.Build(), inner, HalfOfTheRest());
        standing.Count(result, null);
        Solution? before = standing.Best;
        stopsShort = (result.Solution is Solution found && Offer(found.Point) && standing.Best != before) || stopsShort;
    }

    private Result Search(HashSet<Side> binding, SolveOptions inner, Deadline until)
    {
        if (until.HasPassed)
        {
            return new() { Status = Status.Limit, Explanation = Answer.WhyStopped(until) };
        }

        Closure closure = closures.Build(binding);
        Result result = solve(closure.Model, inner, until);
        standing.Count(result, null);
        if (result.Solution?.Point is Point found && PointOf(closure.Limit, found, 1) is var limit && !Offer(limit))
        {
            StepBack(closure, found, limit, inner with { OnProgress = null });
        }

        return result;
    }

    // Every point between the limit and a witness is pessimistic. One too near the limit cannot be told from it.
    private void StepBack(Closure closure, Point found, Point limit, SolveOptions inner)
    {
        var (value, size) = limit.Measure(linear.Leader.ObjectiveTerms);
        double scale = Math.Abs(value) > Tolerance.Verified * size ? Math.Abs(value) : 1 + size;
        double allowance = StepShare * Math.Max(options.Gap, Tolerance.Objective) * scale;
        Closure centred = closures.Centre(closure, found, allowance);
        Point? better = solve(centred.Model, inner, Deadline.Never).Solution?.Point;
        Point witness = better is null
            ? PointOf(closure.Witness, found, found[closure.Scale])
            : PointOf(centred.Witness, better, better[centred.Scale]);
        double loss = Sign * (witness.Evaluate(linear.Leader.ObjectiveTerms) - value);
        for (double step = allowance / Math.Max(loss, allowance); step < 4; step *= 4)
        {
            Solution? before = standing.Best;
            if (Offer(limit.Towards(witness, Math.Min(step, 1))))
            {
                stopsShort = standing.Best == before ? stopsShort : loss > Tolerance.Tie * (1 + size);
                return;
            }
        }
    }

    private Point PointOf(ClosureCopy copy, Point found, double scale) => kkt.ToPoint(
    [
        .. kkt.Quantities.Select((quantity, index) =>
            quantity.Role is not (Role.Variable or Role.Multiplier) ? 0
            : quantity.IsInteger ? Math.Round(found[copy[index]] / scale)
            : found[copy[index]] / scale),
    ]);

    private Ties TiesAt(Point point) => new(linear, kkt, point, new(), needsDuals: true);

    // A point counts if no tie makes its objective worse or breaks a row. The linear forms are only true where the leader's
    // equalities hold, but those are among the rows.
    private bool Offer(Point point)
    {
        Ties ties = TiesAt(point);
        var (value, size) = point.Measure(linear.Leader.ObjectiveTerms);
        Solution? before = standing.Best;
        bool isAccepted = IsAtMost(kkt.Objective, Sign * value, size)
            && closures.Limits.All(limit => IsAtMost(limit.Excess, 0, point.Measure(limit.Row.Body).Magnitude))
            && standing.Offer(draft.Recover(point with { Objective = null }), Tolerance.Zero * size);
        stopsShort &= standing.Best == before;
        return isAccepted;

        bool IsAtMost(AffineForm harm, double most, double magnitude) =>
            ties.Highest(harm, Deadline.Never)?.Value <= most + (Tolerance.Objective * (magnitude + 1));
    }

    private Result Conclude(Result? last)
    {
        const string Approached =
            "The bound is only approached here: at the limit a tie goes against the leader, so this point stops short of it.";
        Status status = standing.IsClosed ? Status.Optimal
            : last!.Status == Status.Limit || last.Status == (standing.Best is null ? Status.Infeasible : Status.Unbounded)
                ? last.Status
            : Status.Unproven;
        return status == Status.Infeasible
            ? standing.ConcludeWithoutSafeChoice()
            : standing.Conclude(
                status, last, remark: stopsShort && !standing.MeetsBound && status is Status.Optimal or Status.Unproven
                    ? Approached
                    : null);
    }
}
