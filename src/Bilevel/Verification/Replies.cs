using Bilevel.Modeling;

namespace Bilevel.Verification;

/// <summary>Says in words why a follower's reply is not optimal.</summary>
internal static class Replies
{
    private const int MostNamed = 10;

    public static string Unbounded(Level follower) => IsCurved(follower) ? OffItsOptimum(follower)
        : $"Follower '{follower.Name}' has no optimum at this choice of the leader: it can improve without end.";

    public static string Better(Level follower, Point point, double gain, List<(Variable Variable, double Value)> changes)
    {
        double objective = point.Evaluate(follower.ObjectiveTerms);
        IEnumerable<string> named =
            changes.Take(MostNamed).Select(change => $"{change.Variable.Name} = {Verifier.Text(change.Value)}");
        return IsCurved(follower) ? OffItsOptimum(follower) : $"Follower '{follower.Name}' has a better reply, "
            + $"with objective {Verifier.Text(objective - (follower.Sign * gain))} "
            + $"instead of {Verifier.Text(objective)}: {string.Join(", ", named)}"
            + (changes.Count > MostNamed ? $" and {changes.Count - MostNamed} more changes." : ".");
    }

    // What its tangent gains says nothing of how far the gain goes.
    private static bool IsCurved(Level follower) => follower.Rows.Select(row => row.Body).Append(follower.ObjectiveTerms)
        .Any(sum => sum.Products.Any(term => follower.Model.LevelOf(term.First) == follower.Model.LevelOf(term.Second)));

    private static string OffItsOptimum(Level follower) => $"Follower '{follower.Name}' has a better reply nearby.";
}
