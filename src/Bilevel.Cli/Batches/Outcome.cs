namespace Bilevel.Cli.Batches;

/// <summary>What became of one model of a batch: the fields of <c>solve --json</c> that a summary needs.</summary>
internal sealed record Outcome(
    string Status,
    string? Explanation = null,
    double? Objective = null,
    double? Bound = null,
    double? Gap = null,
    long? Iterations = null,
    double? Seconds = null,
    Origin? Batch = null)
{
    /// <summary>The model was refused, and will be again until it changes.</summary>
    public const string Error = "error";

    /// <summary>Its process ended without a result. The next call tries again.</summary>
    public const string Crashed = "crashed";

    /// <summary>There is no result yet.</summary>
    public const string Pending = "pending";

    public int ToExitCode() => Status switch
    {
        "optimal" or "infeasible" or "unbounded" => ExitCode.Proved,
        Error => ExitCode.BadInput,
        _ => ExitCode.NotProved,
    };
}

/// <summary>Where a saved result came from.</summary>
/// <param name="Model">The model's path.</param>
/// <param name="Options">The options of its solve.</param>
/// <param name="Stamp">A hash of the model's files and the options.</param>
/// <param name="Warnings">What was said while it was read and solved.</param>
internal sealed record Origin(string Model, string[] Options, string Stamp, string[] Warnings);
