using System.Diagnostics;
using Bilevel.Modeling;
using static Bilevel.Bench.Peers.Solvers.MixedProgram;

namespace Bilevel.Bench.Peers.Solvers;

/// <summary>
/// Solves a model with another solver. The clock covers the bounding LPs, loading and solving. It leaves out deriving the
/// optimality conditions, loading libraries and compiling this code, none of which is that solver's doing.
/// </summary>
internal static class Peer
{
    // The share of the limit after which the bounding LPs are given up, and the inequality with them.
    private const double BoundingShare = 0.5;

    private static readonly double Gap = new SolveOptions().Gap;

    public static Answer Solve(Contender peer, Instance instance, double limit)
    {
        Solve(peer, WarmUpModel(), Relaxation.None, instance.BigM, limit);
        return Solve(peer, instance.Read(), instance.Relax, instance.BigM, limit);
    }

    public static Answer Solve(Contender peer, Model model, Relaxation relax, double bigM, double limit)
    {
        Kkt kkt = new(model, relax, splitsEquations: peer == Contender.ScipPrimalDual);
        Stopwatch clock = Stopwatch.StartNew();
        if (peer == Contender.ScipPrimalDual)
        {
            using Highs relaxation = new(OnVariablesOf(model, Relaxation.All).With(model.Rows));
            kkt.AddPrimalDualInequalities(form => relaxation.Minimum(form, (BoundingShare * limit) - clock.Elapsed.TotalSeconds));
        }

        var (status, point, bound) = peer == Contender.HighsBigM
            ? SolveBigM(kkt.Program.WithBigM(bigM), limit)
            : Scip.Solve(kkt.Program, Gap, () => Math.Max(0, limit - clock.Elapsed.TotalSeconds));
        double seconds = clock.Elapsed.TotalSeconds;
        return new(
            status,
            point is null || status == Status.Unbounded ? null : new Point(point, []).Evaluate(model.Leader.ObjectiveTerms),
            double.IsFinite(bound) ? model.Leader.Sign * bound : null,
            seconds,
            point is null ? null : model.Variables.ToDictionary(variable => variable.Name, variable => point[variable.Index]));
    }

    // M may have cut off the optimum, so the bound says nothing about the model. The judge decides what an end is worth.
    private static Outcome SolveBigM(MixedProgram program, double limit)
    {
        using Highs highs = new(program);
        var (isFinished, point) = highs.Solve(Gap, limit);
        return new(!isFinished ? Status.Limit : point is null ? Status.Infeasible : Status.Optimal, point, -Infinity);
    }

    private static Model WarmUpModel()
    {
        Model model = new();
        Level follower = model.AddFollower();
        Variable x = model.Leader.AddVariable("x", 0, 1), y = follower.AddVariable("y", 0);
        follower.AddRow(x + y <= 2);
        follower.Maximize(y);
        model.Leader.Minimize(y);
        return model;
    }
}
