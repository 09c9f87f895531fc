namespace Bilevel.Modeling;

/// <summary>An expression of degree at most two with like terms merged, zeros dropped and the rest in order of symbols.</summary>
internal sealed record Polynomial(Number Constant, Term[] Linear, Term[] Products)
{
    private const int ShortSum = 64;

    public static Polynomial Zero { get; } = new(0, [], []);

    public int Degree => Products.Length > 0 ? 2 : Math.Min(Linear.Length, 1);

    /// <summary>Whether there is neither a product nor a dual, which would sort before the variables.</summary>
    public bool IsPlain => Products.Length == 0 && Linear is not [{ First.IsDual: true }, ..];

    /// <summary>Every term, the constant last unless it is zero.</summary>
    public Term[] Terms => Constant.Value == 0 ? [.. Linear, .. Products] : [.. Linear, .. Products, new(Constant, Symbol.One)];

    /// <summary>The factors of all terms, each as often as it is one.</summary>
    public IEnumerable<Symbol> Symbols =>
        Linear.Select(term => term.First).Concat(Products.SelectMany(term => term.Factors));

    public static Polynomial Of(ReadOnlySpan<Term> terms) => Adopt(terms.ToArray());

    /// <summary>As <see cref="Of"/>, but uses up the array instead of a copy.</summary>
    public static Polynomial Adopt(Term[] merged)
    {
        SortByKey(merged);
        int count = 0;
        int products = 0;
        Number constant = 0;

        // Most terms are linear and stay where they are.
        while (count + 1 < merged.Length && merged[count].Key != merged[count + 1].Key && !merged[count].IsProduct
            && merged[count].Coefficient.Value != 0)
        {
            count++;
        }

        for (int next = count; next < merged.Length;)
        {
            Term term = merged[next++];
            while (next < merged.Length && merged[next].Key == term.Key)
            {
                term = term with { Coefficient = term.Coefficient + merged[next++].Coefficient };
            }

            if (term.First == Symbol.One)
            {
                constant = term.Coefficient;
            }
            else if (term.Coefficient.Value != 0)
            {
                merged[count++] = term;
                products += term.IsProduct ? 1 : 0;
            }
        }

        Array.Resize(ref merged, count);
        return products == 0
            ? new(constant, merged, [])
            : new(constant, Array.FindAll(merged, term => !term.IsProduct), Array.FindAll(merged, term => term.IsProduct));
    }

    private static void SortByKey(Term[] terms)
    {
        int sorted = 1;
        while (sorted < terms.Length && terms[sorted - 1].Key <= terms[sorted].Key)
        {
            sorted++;
        }

        if (sorted < terms.Length)
        {
            Span<long> keys = terms.Length <= ShortSum ? stackalloc long[terms.Length] : new long[terms.Length];
            for (int k = 0; k < terms.Length; k++)
            {
                keys[k] = terms[k].Key;
            }

            keys.Sort(terms.AsSpan());
        }
    }
}
