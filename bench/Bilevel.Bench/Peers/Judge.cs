namespace Bilevel.Bench.Peers;

/// <summary>
/// Decides which runs on one instance are right. A closed reference row settles it. On an open row every claim must stand
/// against the best accepted point, whoever found it, and big-M, which proves nothing, needs another solver's proof.
/// </summary>
internal sealed class Judge(Instance instance, IReadOnlyDictionary<Contender, Run> runs)
{
    private const double Tolerance = 1e-5;

    /// <summary>Why a run cannot be trusted, or null if it can.</summary>
    public string? Objection(Contender contender)
    {
        Run run = runs[contender];
        return run is not { Fault: null, Answer: { } answer }
            ? run.Fault
            : AgainstReference(answer) ?? AgainstBestPoint(answer, run.Sign) ?? AgainstProofs(contender, answer);
    }

    public static bool IsFinal(Status status) => status is Status.Optimal or Status.Infeasible or Status.Unbounded;

    private string? AgainstReference(Answer answer)
    {
        bool denies = instance.Expected is { } expected && IsFinal(answer.Status) && answer.Status != expected;
        return denies || (instance.Expected == Status.Infeasible && answer.Objective is not null)
            ? $"it contradicts the reference status, {instance.Expected}"
            : null;
    }

    private string? AgainstBestPoint(Answer answer, int sign)
    {
        IEnumerable<double?> found = instance.Expected is null ? runs.Values.Select(run => run.AcceptedPoint) : [];
        if (sign * found.Append(instance.Objective).Min(value => sign * value) is not double best)
        {
            return null;
        }

        return answer.Status == Status.Infeasible ? $"it claims infeasibility, but a point of {best:G9} is known"
            : answer.Status == Status.Optimal && Beats(best, answer.Objective, instance.Gap ?? 0)
                ? $"a point of {best:G9} beats its optimum"
            : Beats(best, answer.Bound) ? $"its bound {answer.Bound:G9} cuts off a point of {best:G9}"
            : Beats(answer.Objective, best) ? $"its point of {answer.Objective:G9} beats the reference optimum {best:G9}"
            : null;

        bool Beats(double? value, double? other, double gap = 0) => value is double a && other is double b
            && sign * (b - a) > (Tolerance + gap) * Math.Max(1, Math.Max(Math.Abs(a), Math.Abs(b)));
    }

    // Optima that survive the best point agree in value, so only the statuses remain to compare.
    private string? AgainstProofs(Contender contender, Answer answer)
    {
        if (instance.Expected is not null || !IsFinal(answer.Status))
        {
            return null;
        }

        Status[] proved =
        [
            .. from other in runs
               where other.Key != contender && other.Key != Contender.HighsBigM && other.Value.Fault is null
               let proof = other.Value.Answer
               where proof is not null && IsFinal(proof.Status) && AgainstBestPoint(proof, other.Value.Sign) is null
               select proof.Status,
        ];
        return proved.Any(status => status != answer.Status) ? $"it claims {answer.Status}, and another solver proves otherwise"
            : contender == Contender.HighsBigM && proved.Length == 0 ? "no proof confirms that M was large enough"
            : null;
    }
}
