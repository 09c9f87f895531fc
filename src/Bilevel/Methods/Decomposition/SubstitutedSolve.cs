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

    public double Bound => portfolio.Bound is var bound && problem.Incumbent.IsReachedBy(bound)
        ? Math.Min(whole.Incumbent.Value, InWhole(problem.Incumbent.Value))
        : Math.Min(whole.Incumbent.Value, InWhole(bound));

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

    private double InWhole(double value) => problem.Program.Unscale(value) / whole.Program.Unit;

    private void OfferBest()
    {
        if (problem.Judge.Best is Point best && best != offered)
        {
            Point point = draft.Recover(offered = best);
            Point? ray = problem.Incumbent.Best!.Ray is double[] own ? RayOf(best, point, problem.Kkt.ToPoint(own)) : null;
            whole.Offer(point, InWhole(problem.Incumbent.Value), ray);
        }
    }

    // A name changes along a ray as it does in the first step.
    private Point RayOf(Point start, Point recovered, Point ray)
    {
        Point next = draft.Recover(new(Sum(start.Values, ray.Values), Sum(start.Duals, ray.Duals)));
        return ray with { Values = [.. problem.Model.Variables.Select(RateOf)] };

        double RateOf(Variable variable)
        {
            var (from, to) = (recovered.Values[variable.Index], next.Values[variable.Index]);
            return variable.Lower < variable.Upper ? ray.Values[variable.Index]
                : Math.Abs(to - from) > Tolerance.Tie * (1 + Math.Abs(from)) ? to - from
                : 0;
        }

        static double[] Sum(double[] a, double[] b) => [.. a.Zip(b, (x, y) => x + y)];
    }
}
