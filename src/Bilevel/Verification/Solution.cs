using Bilevel.Modeling;

namespace Bilevel;

/// <summary>A point that was verified against the model: it meets every row, and each follower is optimal at it.</summary>
public sealed class Solution
{
    // The model may grow after the solve.
    private readonly Variable[] variables;

    internal Solution(Model model, Point point)
    {
        (Model, Point) = (model, point);
        Objective = point.Objective ?? point.Evaluate(model.Leader.ObjectiveTerms);
        variables = [.. model.Variables];
        Followers = [.. model.Followers.Select(follower => new FollowerSolution(follower, point))];
    }

    /// <summary>The leader's objective, in its own sense and with its constant.</summary>
    public double Objective { get; }

    /// <summary>Every variable's value, by name.</summary>
    public IReadOnlyDictionary<string, double> Values =>
        field ??= variables.ToDictionary(variable => variable.Name, variable => Point.Values[variable.Index]).AsReadOnly();

    /// <summary>Each follower's objective and duals, in the order of <see cref="Model.Followers"/>.</summary>
    public IReadOnlyList<FollowerSolution> Followers { get; }

    /// <summary>
    /// A table for each indexed variable, and for the duals of each indexed row of the followers. Indexed means named as in
    /// <c>run[coal,3]</c>, however the model was made.
    /// </summary>
    public IReadOnlyList<ResultTable> Tables => field ??= ResultTable.Of(Model, Point);

    internal Model Model { get; }

    internal Point Point { get; }

    /// <summary>The value of a variable, of a row's dual, or of any expression in them.</summary>
    /// <exception cref="ModelException">The expression belongs to another model.</exception>
    public double this[Expression expression] => Point.Evaluate(Model.TermsOf(expression));
}
