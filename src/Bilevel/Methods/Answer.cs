namespace Bilevel.Methods;

/// <summary>What a search or a proof has established, with the meanings that <see cref="Result"/> gives.</summary>
internal sealed record Answer(Status Status, Solution? Solution, double? Bound)
{
    /// <summary>Null where the status has its usual explanation.</summary>
    public string? Explanation { get; init; }

    public bool IsCertified { get; init; }

    public string? ExactObjective { get; init; }

    public string? ExactBound { get; init; }

    public static string WhyStopped(Deadline deadline) =>
        deadline.IsCancelled ? "The solve was interrupted." : "The time limit was reached.";
}
