using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// A leader's binary b times a follower's variable y in that follower's rows, with no bound on y or on any dual.
/// <para>
/// What a binary switches in a row, b a'y, becomes a variable w of the follower with two <see cref="Gate"/> rows: w = a'y if b =
/// 1, and w = 0 if not.
/// </para>
/// </summary>
internal static class Switches
{
    public static void Restate(Draft draft)
    {
        for (int index = 0, count = draft.Rows.Count; index < count; index++)
        {
            DraftRow row = draft.Rows[index];
            if (row.Level == draft.Leader || row.Body.Products.Length == 0)
            {
                continue;
            }

            var switched = row.Body.Products.ToLookup(term => BinaryOf(draft, index, term));
            draft.Rows[index] = row with
            {
                Body = Polynomial.Of(
                    [.. row.Body.Linear, .. switched.Select(sum => new Term(1, Add(draft, row, sum.Key, [.. sum])))]),
            };
        }
    }

    /// <summary>A row a b = 0 of the leader becomes a binary z, with z a = 0 and (1 - z) b = 0.</summary>
    public static void RestateEitherOr(Draft draft)
    {
        for (int index = 0, count = draft.Rows.Count; index < count; index++)
        {
            if (draft.Rows[index] is { Body: { Linear: [], Products: [Term only] }, Lower.Value: 0, Upper.Value: 0 } row
                && row.Level == draft.Leader && !draft.IsBinary(only.First) && !draft.IsBinary(only.Second))
            {
                Symbol choice = draft.AddVariable(draft.Leader, $"side({row.Name})", 0, 1, isInteger: true);
                draft.Rows[index] = row with { Body = Polynomial.Of([Term.Product(1, choice, only.First)]) };
                draft.AddZero(draft.Leader, row.Name, new(1, only.Second), Term.Product(-1, choice, only.Second));
            }
        }
    }

    private static Symbol BinaryOf(Draft draft, int index, Term term)
    {
        DraftRow row = draft.Rows[index];
        var (own, binary) = draft.IsOf(row.Level, term.First) ? (term.First, term.Second) : (term.Second, term.First);
        return draft.IsOf(row.Level, own) && draft.IsOf(draft.Leader, binary) && draft.IsBinary(binary)
            ? binary
            : throw draft.Fault(
                index, $"Row '{row.Name}' of follower '{row.Level.Name}' holds the product {draft.Spell(term)}.",
                ModelRules.ProductInRowRemedy);
    }

    private static Symbol Add(Draft draft, DraftRow row, Symbol binary, Term[] products)
    {
        string name = $"switched({row.Name}, {draft.Variables[binary.Index].Name})";
        Symbol sum = draft.AddFree(row.Level, name);
        draft.AddZero(row.Level, $"on({name})", [Term.Product(-1, binary, sum), .. products]);
        draft.AddZero(row.Level, $"off({name})", new(1, sum), Term.Product(-1, binary, sum));

        // Where the factors have bounds, the leader's copy of the equation brings the products' envelopes into the relaxation.
        if (products.SelectMany(term => term.Factors, (_, symbol) => draft.Variables[symbol.Index])
            .All(factor => double.IsFinite(factor.Upper.Value - factor.Lower.Value)))
        {
            draft.AddZero(draft.Leader, name, [new(-1, sum), .. products]);
        }

        return sum;
    }
}
