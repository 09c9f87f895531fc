using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// Gives the leader's variables the bounds that its own rows state, since the searches for structure go by bounds. An inequality
/// in one variable becomes a bound and is freed. A longer row, such as a budget, supplies the absent bounds of those
/// that a follower sees. The feasible points stay the same.
/// </summary>
internal static class LeaderBounds
{
    public static void Tighten(KktSystem kkt, Model model)
    {
        List<Quantity> quantities = kkt.Quantities;
        List<int> longer = [];
        foreach (Row row in model.Leader.Rows)
        {
            int index = kkt.QuantityOfRow(row.Index);
            if (!row.Body.IsPlain || Array.Exists(quantities[index].Terms!, term => kkt.IsFollowers(term.Column)))
            {
                continue;
            }

            // An equality may be what makes a variable a name for a sum, as a TieFrame has it.
            if (quantities[index].Terms is [Entry only] && row.Lower < row.Upper
                && AsBounds(quantities[only.Column], only, quantities[index]) is Quantity bounded)
            {
                quantities[only.Column] = bounded;
                quantities[index] = quantities[index].Within(double.NegativeInfinity, double.PositiveInfinity);
            }
            else if (Array.Exists(quantities[index].Terms!, term => LacksBound(quantities[term.Column])))
            {
                longer.Add(index);
            }
        }

        HashSet<Symbol> seen = longer.Count > 0 ? model.SeenByFollowers() : [];
        longer.ForEach(row => SupplyAbsent(quantities[row], quantities, seen));
    }

    private static bool LacksBound(Quantity column) => double.IsInfinity(column.Upper - column.Lower);

    private static void SupplyAbsent(Quantity row, List<Quantity> quantities, HashSet<Symbol> seen)
    {
        foreach (var (column, isLower, bound) in ImpliedBounds.Of(row, own => quantities[own]))
        {
            if (double.IsInfinity(isLower ? quantities[column].Lower : quantities[column].Upper)
                && seen.Contains(Symbol.OfVariable(column)))
            {
                quantities[column] = Narrowed(quantities[column], isLower, Exact.Of(bound)) ?? quantities[column];
            }
        }
    }

    private static Quantity? AsBounds(Quantity column, Entry term, Quantity row)
    {
        Quantity? bounded = Apply(column, row.ExactLower, isLower: term.Value > 0);
        return bounded is null ? null : Apply(bounded, row.ExactUpper, isLower: term.Value < 0);

        Quantity? Apply(Quantity own, Real limit, bool isLower) =>
            double.IsInfinity(limit.Value) ? own : Narrowed(own, isLower, limit.ToRational() / term.Coefficient.ToRational());
    }

    // Null if the bounds would cross, which is left for the search to prove, or if the number is out of a bound's range.
    private static Quantity? Narrowed(Quantity column, bool isLower, Rational bound)
    {
        var (lower, upper) = (column.ExactLower.ToRational(), column.ExactUpper.ToRational());
        bound = !column.IsInteger ? bound : isLower ? -Rational.Floor(-bound) : Rational.Floor(bound);
        double value = bound.ToDouble();
        bool isOutOfRange = !bound.IsZero && !(double.IsNormal(value) && Math.Abs(value) < ModelRules.Infinite);
        return (isLower ? bound <= lower : bound >= upper) ? column
            : isOutOfRange || (isLower ? bound > upper : bound < lower) ? null
            : isLower ? column with { ExactLower = Real.Of(bound) }
            : column with { ExactUpper = Real.Of(bound) };
    }
}
