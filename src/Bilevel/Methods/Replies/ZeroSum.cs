using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Recognises interdiction in which a whole plan is optimal, although the leader's variables are continuous.
/// <para>Let part k minimise c_k'y under limits that are affine in the plan x, with the value v_k(x), which is convex. A leader
/// that minimises a'x - sum of w_k c_k'y_k, with all w_k &gt;= 0, gets a'x - sum of w_k v_k(x) from any optimal replies. That is
/// concave. So if every plan has a feasible reply, and the leader's rows hold x alone, a vertex of the plans is optimal. All
/// vertices are whole where the bounds are, and the rows count disjoint sets of variables up to whole limits.</para>
/// </summary>
internal static class ZeroSum
{
    // The bounds rule out most models before they are taken apart into levels.
    public static bool HasWholeOptimum(Problem problem) =>
        problem.Kkt is { Gates.Count: 0, HasSquares: false }
        && problem.Model.Leader.Variables.All(own => IsWholeRange(problem.Kkt.Quantities[own.Index]))
        && HasCountingRows(problem.Levels) && IsOpposed(problem.Levels) && CanAlwaysRest(problem.Kkt);

    private static bool IsWholeRange(Quantity variable) => Math.Max(-variable.Lower, variable.Upper) <= int.MaxValue
        && IsMultiple(variable.ExactLower, 1) && IsMultiple(variable.ExactUpper, 1);

    private static bool IsMultiple(Real limit, Real step) =>
        double.IsInfinity(limit.Value) || (limit.ToRational() / step.ToRational()).Denominator.IsOne;

    private static bool HasCountingRows(Levels levels)
    {
        HashSet<int> counted = [];
        return Array.TrueForAll(levels.LeadersRows, row => levels.IsLeadersAlone(row) && Counts(row));

        bool Counts(Quantity row) => row.Terms is not [{ Coefficient: Real step }, ..]
            || (IsMultiple(row.ExactLower, step) && IsMultiple(row.ExactUpper, step) && Array.TrueForAll(
                row.Terms, term => (term.Coefficient == step || term.Coefficient == -step) && counted.Add(term.Column)));
    }

    private static bool IsOpposed(Levels levels)
    {
        Entry[] objective = levels.Kkt.Objective.Entries;
        var costs = objective.ToDictionary(term => term.Column, term => term.Coefficient);
        return Array.TrueForAll(objective, term => levels.Kkt.Quantities[term.Column].Role == Role.Variable)
            && Array.TrueForAll(levels.Parts, part => part.Prices.Length == 0 && IsOpposedIn(part));

        bool IsOpposedIn(FollowerPart part)
        {
            int first = Array.FindIndex(part.Costs, cost => cost.Constant.Value != 0);
            Rational weight = first < 0 ? 0 : -Leaders(first) / Followers(first);
            return weight.Sign >= 0
                && Enumerable.Range(0, part.Costs.Length).All(column => Leaders(column) == -weight * Followers(column));

            Rational Leaders(int column) => costs.GetValueOrDefault(part.Quantities[column]).ToRational();

            Rational Followers(int column) => part.Costs[column].Constant.ToRational();
        }
    }

    // Whether the followers' values that are nearest to zero meet their rows at every plan.
    private static bool CanAlwaysRest(KktSystem kkt)
    {
        return Enumerable.Range(0, kkt.Quantities.Count).All(index => !kkt.IsFollowers(index) || IsMet(kkt.Quantities[index]));

        bool IsMet(Quantity row)
        {
            Rational least = 0, most = 0;
            foreach (Entry term in row.Terms ?? [])
            {
                Quantity variable = kkt.Quantities[term.Column];
                Real rest = variable.Lower > 0 ? variable.ExactLower : variable.Upper < 0 ? variable.ExactUpper : 0;
                var (low, high) = kkt.IsFollowers(term.Column) ? (rest, rest) : (variable.ExactLower, variable.ExactUpper);
                least += term.Coefficient.ToRational() * (term.Value > 0 ? low : high).ToRational();
                most += term.Coefficient.ToRational() * (term.Value > 0 ? high : low).ToRational();
            }

            return row.Terms is null || (row.ExactLower.ToRational() <= least && most <= row.ExactUpper.ToRational());
        }
    }
}
