using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// A convex objective is least exactly where its tangent is. So a quadratic follower becomes a linear one that pays the prices
/// of its gradient at a point p, and the leader is held to p = y. The duals stay what they were.
/// </summary>
internal static class QuadraticFollowers
{
    public static void Restate(Draft draft, Deadline deadline)
    {
        foreach (DraftLevel follower in draft.Followers)
        {
            follower.Objective = follower.Objective with { Products = WithOwnFactor(draft, follower) };
            Term[] own = Array.FindAll(follower.Objective.Products, term => IsQuadratic(draft, follower, term));
            if (Squares.Of(own, follower.Sign, deadline, out Symbol culprit) is not List<Square> squares)
            {
                throw Squares.Refusal(draft, follower, own, culprit);
            }

            Symbol[] curved = [.. own.SelectMany(term => new[] { term.First, term.Second }).Distinct()];
            var copies = curved.ToDictionary(symbol => symbol, symbol => Copy(draft, symbol, isStrict: squares.Count == curved.Length));
            follower.Objective = own.Length == 0 ? follower.Objective : Polynomial.Of(
            [
                .. follower.Objective.Terms.Except(own),
                .. own.Select(term => Term.Product(term.Coefficient, copies[term.First], term.Second)),
                .. own.Select(term => Term.Product(term.Coefficient, term.First, copies[term.Second])),
            ]);
        }
    }

    /// <summary>
    /// For each follower, the products in its gradient times its variables. Its optimality conditions make their sum linear,
    /// unless the leader moves its rows.
    /// </summary>
    public static List<Term[]> Payments(Draft draft) => draft.Followers.ConvertAll(follower => Array.ConvertAll(
        WithOwnFactor(draft, follower),
        term => term with { Coefficient = (IsQuadratic(draft, follower, term) ? 2 : 1) * term.Coefficient }));

    // The others are constants to the follower.
    private static Term[] WithOwnFactor(Draft draft, DraftLevel follower) =>
        Array.FindAll(follower.Objective.Products, term => draft.IsOf(follower, term.First) || draft.IsOf(follower, term.Second));

    private static bool IsQuadratic(Draft draft, DraftLevel follower, Term term) =>
        draft.IsOf(follower, term.First) && draft.IsOf(follower, term.Second);

    private static Symbol Copy(Draft draft, Symbol own, bool isStrict)
    {
        DraftVariable variable = draft.Variables[own.Index];
        Symbol copy = draft.AddVariable(draft.Leader, $"at({variable.Name})", variable.Lower, variable.Upper);
        Symbol dual = draft.AddZero(draft.Leader, $"at({variable.Name})", new(1, copy), new(-1, own));

        // A strictly convex objective has no ties in the variable. Otherwise the copy moves with them.
        (isStrict ? draft.Frame.Unique : draft.Frame.Following).Add(isStrict ? own : copy);
        draft.Frame.Rows.UnionWith(isStrict ? [] : [dual.Index]);
        return copy;
    }
}
