using Bilevel.Modeling;

namespace Bilevel;

/// <summary>A point that was verified against the model: it meets every row, and each follower is optimal at it.</summary>
public sealed class Solution
{
    // The model may grow after the solve.
    private readonly Variable[] variables;
    private readonly HashSet<Level> withoutDuals;

    internal Solution(Model model, Point point, Relaxation relax = Relaxation.All)
    {
        (Model, Point) = (model, point);
        Objective = point.Objective ?? point.Evaluate(model.Leader.ObjectiveTerms);
        variables = [.. model.Variables];
        withoutDuals = [.. model.Followers.Where(follower => follower.IsIntegerUnder(relax))];
        Followers =
            [.. model.Followers.Select(follower => new FollowerSolution(follower, point, !withoutDuals.Contains(follower)))];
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
    public IReadOnlyList<ResultTable> Tables => field ??= ResultTable.Of(Model, Point, withoutDuals);

    internal Model Model { get; }

    internal Point Point { get; }

    /// <summary>The value of a variable, of a row's dual, or of any expression in them.</summary>
    /// <exception cref="ModelException">
    /// The expression belongs to another model, or has a dual of an integer follower.
    /// </exception>
    public double this[Expression expression]
    {
        get
        {
            Polynomial sum = Model.TermsOf(expression);
            Level? integer = sum.IsPlain ? null : sum.Terms.SelectMany(term => term.Factors)
                .Where(symbol => symbol.IsDual).Select(Model.LevelOf).FirstOrDefault(withoutDuals.Contains);
            return integer is null
                ? Point.Evaluate(sum)
                : throw new ModelException(
                    $"Follower '{integer.Name}' is integer and has no duals.", "Ask for its variables only.");
        }
    }
}
