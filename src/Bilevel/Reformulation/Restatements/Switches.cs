using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// A leader's binary b times a follower's variable y in that follower's rows, with no bound on y or on any dual.
/// <para>
/// The product becomes a variable w of the follower, with the two rows w = u and w = y - v. The leader sets u and v, and a row is
/// as good as absent where its right-hand side is free and its dual is zero. So the leader is held to u = 0 and no dual on the
/// second row if b = 0, and to v = 0 and no dual on the first if b = 1. Those are products with a binary, and so pairs.
/// </para>
/// </summary>
internal static class Switches
{
    public static void Restate(Draft draft)
    {
        Dictionary<long, Symbol> products = [];
        for (int index = 0, count = draft.Rows.Count; index < count; index++)
        {
            DraftRow row = draft.Rows[index];
            if (row.Level == draft.Leader || row.Body.Products.Length == 0)
            {
                continue;
            }

            List<Term> terms = [.. row.Body.Linear];
            foreach (Term term in row.Body.Products)
            {
                var (own, binary) = draft.IsOf(row.Level, term.First) ? (term.First, term.Second) : (term.Second, term.First);
                if (!draft.IsOf(row.Level, own) || !draft.IsOf(draft.Leader, binary) || !draft.IsBinary(binary))
                {
                    throw draft.Fault(
                        index, $"Row '{row.Name}' of follower '{row.Level.Name}' holds the product {draft.Spell(term)}.",
                        ModelRules.ProductInRowRemedy);
                }

                if (!products.TryGetValue(term.Key, out Symbol product))
                {
                    product = products[term.Key] = Add(draft, row.Level, binary, own, draft.Spell(term));
                }

                terms.Add(new(term.Coefficient, product));
            }

            draft.Rows[index] = row with { Body = Polynomial.Of([.. terms]) };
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
                ZeroUnless(draft, choice, only.Second, row.Name);
            }
        }
    }

    private static Symbol Add(Draft draft, DraftLevel follower, Symbol binary, Symbol own, string name)
    {
        DraftVariable factor = draft.Variables[own.Index];
        var (least, most) = (factor.Lower.Value < 0 ? factor.Lower : 0, factor.Upper.Value > 0 ? factor.Upper : 0);
        Symbol product = draft.AddFree(follower, name);
        Symbol passed = draft.AddVariable(draft.Leader, $"passed({name})", least, most);
        Symbol held = draft.AddVariable(draft.Leader, $"held({name})", least, most);
        Symbol whenOff = draft.AddZero(follower, $"off({name})", new(1, product), new(-1, passed));
        Symbol whenOn = draft.AddZero(follower, $"on({name})", new(1, product), new(-1, own), new(1, held));
        ZeroUnless(draft, binary, passed, name);
        ZeroUnless(draft, binary, whenOn, name);
        draft.AddZero(draft.Leader, name, Term.Product(1, binary, held));
        draft.AddZero(draft.Leader, name, Term.Product(1, binary, whenOff));
        return product;
    }

    private static void ZeroUnless(Draft draft, Symbol binary, Symbol symbol, string name) =>
        draft.AddZero(draft.Leader, name, new(1, symbol), Term.Product(-1, binary, symbol));
}
