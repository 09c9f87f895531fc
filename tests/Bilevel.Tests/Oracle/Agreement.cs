using Bilevel.Api;
using Bilevel.Lp;

namespace Bilevel.Tests.Oracle;

/// <summary>Compares solves with exact answers.</summary>
internal static class Agreement
{
    public static SolveOptions OneThread { get; } = new() { Threads = 1 };

    /// <summary>What is wrong with the solve on the first engine that gets it wrong, or null.</summary>
    public static string? FaultOnAnyEngine(ExactAnswer exact, Model model) => Enum.GetValues<EngineKind>()
        .Select(
            kind => Fault(exact, new Session(model, OneThread, new(Deadline.Never, 1 << 26)) { Engine = kind }.Run())
                ?.Insert(0, $"{kind}: "))
        .FirstOrDefault(fault => fault is not null);

    public static bool AreClose(double a, double b) => Math.Abs(a - b) <= 2e-6 * Math.Max(1, Math.Abs(a));

    /// <summary>What is wrong with a result, or null.</summary>
    public static string? Fault(ExactAnswer exact, Result result)
    {
        bool agrees = result.Status == exact.Status && result.Infeasibility == (exact.Kind ?? result.Infeasibility)
            && (exact.Objective?.ToDouble() is not double optimum
                || (AreClose(optimum, result.Objective.Value) && AreClose(optimum, result.Bound.Value)));
        return agrees ? null : $"expected {exact}, got {result.Status} {result.Objective} {result.Bound} {result.Explanation}";
    }

    /// <summary>The same, but an optimum may be off by the rounding of huge terms that cancel in the objective.</summary>
    public static string? FaultBeyondRounding(ExactAnswer exact, Result result) =>
        result is { Status: Status.Optimal, Solution: Solution best } && exact.Objective?.ToDouble() is double optimum
        && Math.Abs(optimum - best.Objective) < 1e-14 * best.Point.Measure(best.Model.Leader.ObjectiveTerms).Magnitude
        && AreClose(best.Objective, result.Bound.Value)
            ? null
            : Fault(exact, result);

    /// <summary>How a solve falls short of the exact optimum, or null. It may be better, by missing a row by a tie.</summary>
    public static string? LostPoint(Model model)
    {
        ExactAnswer exact = Enumeration.Solve(model);
        if (exact.Status == Status.Infeasible)
        {
            return null;
        }

        Result result = Solver.Solve(model, OneThread);
        bool isBetter = exact.Objective?.ToDouble() is double optimum && (result.Status == Status.Unbounded
            || (result.Status == Status.Optimal && model.Leader.Sign * (result.Objective - optimum) < 0));
        return isBetter ? null : Fault(exact, result);
    }

    /// <summary>How a result differs from another that is proved, or null.</summary>
    public static string? Differs(Result expected, Result result) =>
        expected.Status is Status.Optimal or Status.Infeasible && result.Status == expected.Status
            && AreClose(expected.Objective ?? 0, result.Objective ?? 0)
            ? null
            : $"{expected.Status} {expected.Objective} against {result.Status} {result.Objective} {result.Explanation}";

    /// <summary>Runs a check for each seed and lists the seeds that fail. BILEVEL_SEEDS multiplies their number.</summary>
    public static void ForSeeds(int count, Func<int, string?> check)
    {
        int factor = int.TryParse(Environment.GetEnvironmentVariable("BILEVEL_SEEDS"), out int given) ? given : 1;
        string[] faults =
            [.. Enumerable.Range(1, count * factor).Select(seed => Try(seed)?.Insert(0, $"seed {seed}: ")).OfType<string>()];
        Assert.True(faults.Length == 0, $"{faults.Length} seeds fail\n{string.Join('\n', faults.Take(8))}");

        string? Try(int seed)
        {
            try
            {
                return check(seed);
            }
            catch (Exception exception)
            {
                return exception.ToString();
            }
        }
    }
}
