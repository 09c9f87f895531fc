using Bilevel.Api;
using Bilevel.Methods;
using Bilevel.Reformulation;

namespace Bilevel.Tests.Methods;

/// <summary>Runs one contender alone, in the shortest of turns.</summary>
internal static class Contenders
{
    /// <summary>Null if the contender does not apply.</summary>
    public static Result? Solve(Model model, Func<Problem, Limits, IContender?> make, double gap = 0)
    {
        var problem = Problem.Presolved(model, Relaxation.None, gap, new(Deadline.Never, 1 << 26));
        Limits limits = problem.Limits with { Meter = new() };
        using IContender? contender = make(problem, limits);
        var method = new Alone(contender, limits.Meter);
        return contender is null ? null : Conclusion.Of(problem, method, method.Run(null));
    }

    /// <summary>Null if the search over plans does not apply.</summary>
    public static Result? ByPlans(Model model, int threads = 1) =>
        Solve(model, (problem, limits) => PlanSearch.For(problem, limits, threads));

    /// <summary>The model as the searches get it, with its switches restated.</summary>
    public static Model Restated(Model model) =>
        new Restatement(model, Relaxation.None, isPessimistic: false, Deadline.Never).Draft.Build();

    private sealed class Alone(IContender contender, Meter meter) : IMethod
    {
        public double Bound => contender.Bound;

        public long Iterations => contender.Iterations;

        public Status Run(Action? onStep)
        {
            Status status = Status.Limit;
            while (status == Status.Limit)
            {
                meter.EndOfTurn = meter.Effort + 1 + (meter.Effort / 10);
                status = contender.TakeTurn(onStep);
            }

            return status;
        }
    }
}
