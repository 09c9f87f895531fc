using Bilevel.Modeling;
using Fractions;
using Known = System.Collections.Generic.Dictionary<Bilevel.Modeling.Symbol, Fractions.Fraction>;

namespace Bilevel.Tests.Oracle;

/// <summary>The followers' optimal replies to each choice of an integer leader, as a polyhedron, and the worst in it.</summary>
internal static class WorstTies
{
    /// <summary>The pessimistic optimum of a linear model; null if there is none.</summary>
    public static Fraction? Optimum(Model model)
    {
        Fraction[] values =
        [
            .. from known in Enumeration.IntegerValues(model.Leader.Variables, [])
               let worst = Highest(model, known, model.Leader.ObjectiveTerms, model.Leader.Sign)
               where worst is { IsInfinity: false } && model.Leader.Rows.All(row =>
                   Highest(model, known, row.Body, 1) <= Affine.Exact(row.ExactUpper)
                   && -Highest(model, known, row.Body, -1) >= Affine.Exact(row.ExactLower))
               select worst.Value,
        ];
        return values.Length == 0 ? null : model.Leader.Sign * values.Min();
    }

    /// <summary>The greatest value of sign times a sum over the optimal replies; null if there are none.</summary>
    public static Fraction? Highest(Model model, Known known, Polynomial sum, int sign)
    {
        Conditions conditions = new Conditions(known).Require(model.Variables, model.Followers.SelectMany(level => level.Rows));
        int target = conditions.Add(Affine.Of(sum, known, -sign), Interval.Everything);
        int[] objectives =
            [.. model.Followers.Select(
                follower => conditions.Add(Enumeration.OwnObjective(follower, known), Interval.Everything))];
        Polyhedron? replies = Polyhedron.Of(conditions.Forms);
        foreach (int objective in objectives)
        {
            replies = replies?.Minimize(objective) is { IsInfinity: false } best
                ? replies.Where(objective, Interval.At(best))
                : null;
        }

        return -replies?.Minimize(target);
    }
}
