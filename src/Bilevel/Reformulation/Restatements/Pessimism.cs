using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// A pessimistic model as an optimistic one, after Zeng (2020).
/// <para>
/// Each follower stays, and the leader is held to a variable v that is its optimal value. The leader's objective, and each side
/// of its rows, then meets an adversary for each follower in it: another follower with the same rows and d'z &lt;= v, whose aim
/// is to make that sum as bad as it can. All ties of an adversary are the same to the leader, so its optimism does no harm.
/// </para>
/// <para>
/// In floating point that row takes a near tie for a tie, whereas a follower's costs count to the last digit. So where costs
/// nearly tie, the adversary has no such row, and minimises d'z less a tiny multiple of the harm. That is slow with many ties.
/// </para>
/// </summary>
internal sealed class Pessimism(Draft draft)
{
    // By so many digits the multiple of the harm is below the costs.
    private const int LeanDigits = 40;

    private readonly Dictionary<DraftLevel, Symbol> values = [];
    private readonly ILookup<DraftLevel, DraftRow> rows = draft.Rows.ToLookup(row => row.Level);
    private readonly ILookup<DraftLevel, Symbol> variables =
        draft.Variables.Index().ToLookup(own => own.Item.Level, own => Symbol.OfVariable(own.Index));

    public void Restate()
    {
        for (int index = 0, count = draft.Rows.Count; index < count; index++)
        {
            // The row itself stays, since the reply that is reported must meet it too.
            if (draft.Rows[index] is var row && row.Level == draft.Leader
                && row.Body.Linear.Any(term => !draft.IsOf(draft.Leader, term.First)))
            {
                if (double.IsFinite(row.Upper.Value))
                {
                    draft.AddRow(row.Level, row.Name, double.NegativeInfinity, Worst(row.Body, 1, isReported: false), row.Upper);
                }

                if (double.IsFinite(row.Lower.Value))
                {
                    draft.AddRow(row.Level, row.Name, row.Lower, Worst(row.Body, -1, isReported: false), double.PositiveInfinity);
                }
            }
        }

        draft.Leader.Objective = Polynomial.Of(Worst(draft.Leader.Objective, draft.Leader.Sign, isReported: true));
    }

    private static double SizeOf(Term term) => Math.Abs(term.Coefficient.Value);

    // The sum in the variables of adversaries that raise sign times it.
    private Term[] Worst(Polynomial sum, int sign, bool isReported)
    {
        List<Term> terms = [new(sum.Constant, Symbol.One), .. sum.Products];
        foreach (IGrouping<DraftLevel, Term> part in sum.Linear.GroupBy(term => draft.Variables[term.First.Index].Level))
        {
            terms.AddRange(part.Key == draft.Leader ? part : AddAdversary(part.Key, [.. part], sign, isReported));
        }

        return [.. terms];
    }

    private Symbol ValueOf(DraftLevel follower, Term[] costs)
    {
        if (!values.TryGetValue(follower, out Symbol value))
        {
            value = values[follower] = draft.AddFree(draft.Leader, $"value({follower.Name})");
            draft.AddZero(draft.Leader, $"value({follower.Name})", [.. costs, new(-1, value)]);
        }

        return value;
    }

    private Term[] AddAdversary(DraftLevel follower, Term[] harm, int sign, bool isReported)
    {
        DraftLevel adversary = draft.AddFollower($"worst({follower.Name}, {draft.Followers.Count})", Polynomial.Zero);
        var copies = variables[follower].ToDictionary(own => own, own =>
        {
            DraftVariable variable = draft.Variables[own.Index];
            return draft.AddVariable(adversary, NameOf(variable.Name), variable.Lower, variable.Upper, variable.IsInteger);
        });
        foreach (DraftRow row in rows[follower])
        {
            draft.AddRow(adversary, NameOf(row.Name), row.Lower, Copy(row.Body.Linear, 1), row.Upper);
        }

        Term[] costs = Array.FindAll(follower.Objective.Linear, term => draft.IsOf(follower, term.First));
        if (NearCosts.AreAmong(costs))
        {
            double ratio = costs.Max(SizeOf) / harm.Max(SizeOf);
            Number lean = Real.Of(Rational.Power(10, (int)Math.Log10(ratio) - LeanDigits)).ToNumber();
            adversary.Objective = Polynomial.Of([.. Copy(costs, follower.Sign), .. Copy(harm, -sign * lean)]);
        }
        else
        {
            Term[] excess = [.. Copy(costs, follower.Sign), new(-follower.Sign, ValueOf(follower, costs))];
            draft.AddRow(adversary, NameOf("optimal"), double.NegativeInfinity, excess, 0);
            adversary.Objective = Polynomial.Of(Copy(harm, -sign));
        }

        if (isReported)
        {
            draft.Recoveries.Push(point => copies.ToList().ForEach(copy => point.Values[copy.Key.Index] = point[copy.Value]));
        }

        return Copy(harm, 1);

        string NameOf(string name) => $"{adversary.Name}.{name}";

        Term[] Copy(Term[] terms, Number factor) =>
            Array.ConvertAll(
                terms, term => new Term(factor * term.Coefficient, copies.GetValueOrDefault(term.First, term.First)));
    }
}
