using static System.FormattableString;

namespace Bilevel.Bench.Paper;

/// <summary>Finds runs that cannot all be right: no verified point may lie below a bound that was proved for its model.</summary>
internal static class Contradictions
{
    private const double Tolerance = 1e-5;

    public static bool IsBelow(double value, double other) =>
        value < other && (double.IsInfinity(value - other) || other - value > Tolerance * Math.Max(1, Math.Abs(other)));

    public static string[] Among(IEnumerable<Job> jobs, Func<Job, Run> runOf) =>
    [
        .. from instance in jobs.GroupBy(job => job.Instance)
           let claims = instance.SelectMany(job => ClaimsOf(job, runOf(job))).ToList()
           let best = claims.MinBy(claim => claim.AtMost)
           let proof = claims.MaxBy(claim => claim.AtLeast)
           where IsBelow(best.AtMost, proof.AtLeast)
           select Invariant($"'{best.Source}' reaches {best.AtMost}, but '{proof.Source}' has nothing below {proof.AtLeast}."),
    ];

    private static IEnumerable<Claim> ClaimsOf(Job job, Run run)
    {
        yield return new(
            job.Key,
            run.Status == Status.Infeasible ? double.PositiveInfinity : run.Bound ?? double.NegativeInfinity,
            run.Status == Status.Unbounded ? double.NegativeInfinity : run.Objective ?? double.PositiveInfinity);
        if (job.Optimum is double optimum)
        {
            yield return new($"the paper's {job.Instance}", optimum, optimum);
        }
    }

    /// <summary>Where someone says that the optimum lies.</summary>
    private readonly record struct Claim(string Source, double AtLeast, double AtMost);
}
