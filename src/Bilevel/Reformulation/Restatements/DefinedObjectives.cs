using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// Substitutes a variable that only names a part of its level's objective, by a row a v + f = r with products in f. The
/// variable is then (r - f) / a, and the row's dual is the variable's cost over a.
/// </summary>
internal static class DefinedObjectives
{
    /// <param name="draft">The model.</param>
    /// <param name="isPessimistic">Whether the leader's linear definitions go too: none holds for all replies.</param>
    public static void Substitute(Draft draft, bool isPessimistic = false)
    {
        // One name may be stated in terms of another.
        while (SubstituteOnce(draft, isPessimistic))
        {
        }
    }

    private static bool SubstituteOnce(Draft draft, bool isPessimistic)
    {
        int before = draft.Recoveries.Count;
        ILookup<Symbol, int> uses = draft.Rows.Index()
            .SelectMany(row => row.Item.Body.Symbols, (row, own) => (own, row))
            .Where(use => draft.IsOf(use.row.Item.Level, use.own))
            .ToLookup(use => use.own, use => use.row.Index);
        for (int index = 0; index < draft.Rows.Count; index++)
        {
            DraftRow row = draft.Rows[index];
            bool isBeyondRows = row.Body.Products.Length > 0 || (isPessimistic && row.Level == draft.Leader);
            if (isBeyondRows && row.Lower == row.Upper
                && row.Body.Linear.Where(term => uses[term.First].Count() == 1 && IsOnlyAName(draft, row.Level, term.First))
                    .ToArray() is [Term defined, ..])
            {
                Substitute(draft, index, defined);
            }
        }

        return draft.Recoveries.Count > before;
    }

    private static bool IsOnlyAName(Draft draft, DraftLevel level, Symbol symbol) => draft.IsOf(level, symbol)
        && draft.Variables[symbol.Index] is { IsInteger: false } variable
        && double.IsInfinity(variable.Lower.Value) && double.IsInfinity(variable.Upper.Value)
        && !draft.Rows.Where(row => row.Level == draft.Leader).Select(row => row.Body).Append(draft.Leader.Objective)
            .Append(level.Objective).Any(sum => sum.Products.Any(term => term.First == symbol || term.Second == symbol))
        && (level != draft.Leader || !draft.Rows.Any(row => row.Level != level && Holds(row.Body, symbol)))
        && (level != draft.Leader || !draft.Followers.Exists(follower => Holds(follower.Objective, symbol)));

    private static bool Holds(Polynomial sum, Symbol symbol) =>
        sum.Symbols.Contains(symbol);

    private static void Substitute(Draft draft, int index, Term defined)
    {
        var (row, name, dual) = (draft.Rows[index], defined.First, Symbol.OfDual(index));
        Term[] value =
        [
            .. row.Body.Terms.Where(term => term != defined)
                .Select(term => term with { Coefficient = -term.Coefficient / defined.Coefficient }),
            new(row.Lower / defined.Coefficient, Symbol.One),
        ];
        Number price = row.Level == draft.Leader
            ? 0
            : row.Level.Objective.Linear.FirstOrDefault(term => term.First == name).Coefficient / defined.Coefficient;
        draft.Drop(index);
        draft.Fix(name.Index, 0);
        (row.Level.Objective, draft.Leader.Objective) = (Replace(row.Level.Objective), Replace(draft.Leader.Objective));
        for (int other = 0; other < draft.Rows.Count; other++)
        {
            if (draft.Rows[other] is var user && user.Level == draft.Leader)
            {
                draft.Rows[other] = user with { Body = Replace(user.Body) };
            }
        }

        draft.Recoveries.Push(point =>
            (point.Values[name.Index], point.Duals[index]) = (point.Evaluate(Polynomial.Of(value)), price.Value));

        Polynomial Replace(Polynomial sum) =>
            Holds(sum, name) || Holds(sum, dual) ? Polynomial.Of([.. sum.Terms.SelectMany(Replaced)]) : sum;

        IEnumerable<Term> Replaced(Term term) =>
            term.First == name ? value.Select(part => part with { Coefficient = part.Coefficient * term.Coefficient })
            : term.First == dual ? Replaced(new(term.Coefficient * price, term.Second))
            : term.Second == dual ? Replaced(new(term.Coefficient * price, term.First))
            : [term];
    }
}
