using Bilevel.Modeling;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Solves the model without its <see cref="LeaderNames"/>, by a <see cref="Portfolio"/> of its own. The two have the same
/// optimum, and each point gets its names back and is verified against the whole.
/// </summary>
internal sealed class SubstitutedSolve : IContender
{
    // Leaves room for the rounding of the names.
    private const double GapShare = 0.99;

    private readonly Problem whole;
    private readonly Draft draft;
    private readonly Problem problem;
    private readonly Portfolio portfolio;
    private readonly Meter meter;
    private Point? offered;

    private SubstitutedSolve(Problem whole, Draft draft, Limits limits, int threads, Technique off)
    {
        (this.whole, this.draft, meter) = (whole, draft, limits.Meter);
        problem = Problem.Presolved(draft.Build(), Relaxation.None, GapShare * whole.Gap, limits);
        portfolio = new(problem, threads, off | Technique.Names);
        if (whole.Judge.Best is Point best)
        {
            problem.Offer(new([.. problem.Model.Variables.Zip(best.Values, WithinBounds)], best.Duals));
        }

        problem.Incumbent.Improved = OfferBest;

        static double WithinBounds(Variable variable, double value) => Math.Clamp(value, variable.Lower, variable.Upper);
    }

    public double Bound => Math.Min(
        whole.Incumbent.Value, problem.Program.Unscale(Math.Min(portfolio.Bound, problem.Incumbent.Value)) / whole.Program.Unit);

    public long Iterations => portfolio.Iterations;

    /// <summary>Null if there are no names, or if the model without them is none that can be solved.</summary>
    public static SubstitutedSolve? For(Problem problem, Limits limits, int threads, Technique off)
    {
        try
        {
            return LeaderNames.Substitute(problem.Model, problem.Relax, limits.Deadline) is Draft draft
                ? new(problem, draft, limits, threads, off)
                : null;
        }
        catch (Exception fault) when (fault is ModelException or OverflowException)
        {
            return null;
        }
    }

    public Status TakeTurn(Action? onStep)
    {
        long before = portfolio.Effort;
        Status status = portfolio.TakeTurn(onStep);
        meter.Charge(portfolio.Effort - before);
        OfferBest();
        Incumbent incumbent = whole.Incumbent;
        bool holds = status switch
        {
            Status.Optimal => Bound >= incumbent.Cutoff || incumbent.IsReachedBy(Bound),
            Status.Infeasible => incumbent.Best is null,
            Status.Unbounded => incumbent.IsUnbounded,
            _ => true,
        };
        return holds ? status : Status.Unproven;
    }

    public void Dispose() => portfolio.Dispose();

    private void OfferBest()
    {
        if (problem.Judge.Best is not Point best || best == offered)
        {
            return;
        }

        Point point = draft.Recover(offered = best);
        if (problem.Incumbent.Best!.Ray is not double[] ray)
        {
            whole.Offer(point);
            return;
        }

        // A name changes along the ray as it does in the first step.
        Point direction = problem.Kkt.ToPoint(ray);
        Point next = draft.Recover(new(Sum(best.Values, direction.Values), Sum(best.Duals, direction.Duals)));
        double[] rates = [.. problem.Model.Variables.Select(own =>
            own.Lower < own.Upper ? direction.Values[own.Index] : next.Values[own.Index] - point.Values[own.Index])];
        whole.Offer(point, double.NegativeInfinity, new(rates, direction.Duals));

        static double[] Sum(double[] a, double[] b) => [.. a.Zip(b, (x, y) => x + y)];
    }
}
