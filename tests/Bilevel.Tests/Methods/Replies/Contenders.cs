using Bilevel.Api;
using Bilevel.Methods;
using Bilevel.Numerics;

namespace Bilevel.Tests.Methods.Replies;

/// <summary>Runs one contender alone, in the shortest of turns.</summary>
internal static class Contenders
{
    /// <summary>Null if the contender does not apply.</summary>
    public static Result? Solve(Model model, Func<Problem, Limits, IContender?> make)
    {
        var problem = Problem.Presolved(model, Relaxation.None, gap: 0, new(Deadline.Never, 1 << 26));
        using IContender? contender = make(problem, problem.Limits);
        var method = new Alone(contender, problem.Limits.Meter);
        return contender is null ? null : Conclusion.Of(problem, method, method.Run(null));
    }

    private sealed class Alone(IContender contender, Meter meter) : IMethod
    {
        public double Bound => contender.Bound;

        public long Iterations => contender.Iterations;

        public Status Run(Action? onStep)
        {
            Status status = Status.Limit;
            while (status == Status.Limit)
            {
                meter.EndOfTurn = meter.Effort + 1;
                status = contender.TakeTurn(onStep);
            }

            return status;
        }
    }
}
