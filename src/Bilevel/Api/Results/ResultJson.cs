using Bilevel.Formats;

namespace Bilevel.Api;

/// <summary>A result as the JSON object of docs/command-line.md. Fields may be added but never changed.</summary>
internal static class ResultJson
{
    public static string Of(Result result, Model model) => JsonFields.ObjectOf(json =>
    {
        json.WriteString("status", NameOf(result.Status));
        json.WriteNumberOrNull("objective", result.Objective);
        json.WriteNumberOrNull("bound", result.Bound);
        json.WriteNumberOrNull("gap", result.Gap);
        json.WriteNumberOrNull(
            "worstCaseObjective", result.WorstCaseObjective is double worst && double.IsFinite(worst) ? worst : null);
        json.WriteBoolean("certified", result.IsCertified);
        json.WriteString("exactObjective", result.ExactObjective);
        json.WriteString("exactBound", result.ExactBound);
        json.WriteString("infeasibility", NameOf(result.Infeasibility));
        json.WriteString("explanation", result.Explanation);
        json.WriteNumbers("values", result.Solution?.Values);
        json.WriteStartArray("followers");

        // The model may have gained followers since the solve.
        IReadOnlyList<FollowerSolution>? replies = result.Solution?.Followers;
        for (int index = 0; index < (replies?.Count ?? model.Followers.Count); index++)
        {
            json.WriteStartObject();
            json.WriteString("name", model.Followers[index].Name);
            json.WriteNumberOrNull("objective", replies?[index].Objective);
            json.WriteNumbers("duals", replies?[index].Duals);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteNumber("iterations", result.Iterations);
        json.WriteNumber("seconds", result.Elapsed.TotalSeconds);
    });

    public static string NameOf(Status status) => status switch
    {
        Status.Optimal => "optimal",
        Status.Infeasible => "infeasible",
        Status.Unbounded => "unbounded",
        Status.Limit => "limit",
        _ => "unproven",
    };

    private static string? NameOf(Infeasibility? kind) => kind switch
    {
        Infeasibility.Constraints => "constraints",
        Infeasibility.FollowerUnbounded => "follower-unbounded",
        Infeasibility.NoAcceptableReply => "no-acceptable-reply",
        _ => null,
    };
}
