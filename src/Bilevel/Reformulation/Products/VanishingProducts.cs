using System.Runtime.InteropServices;

namespace Bilevel.Reformulation;

/// <summary>A product of two affine forms that is zero at every KKT point.</summary>
/// <param name="Index">Its place among all.</param>
/// <param name="First">One factor: a quantity less a value.</param>
/// <param name="Second">The other factor.</param>
/// <param name="Terms">The product, multiplied out.</param>
internal sealed record Identity(int Index, Side First, Side Second, (Monomial Monomial, Rational Value)[] Terms);

/// <summary>
/// The identities of a KKT system: the two sides of each pair, and an equality times any column. There are too many of the
/// latter to list, so at first each equality only meets its own multiplier or variable, which is all that strong duality
/// needs; <see cref="Extend"/> adds others where they could help.
/// </summary>
internal sealed class VanishingProducts
{
    private const int MostTerms = 4_000_000;

    private readonly KktSystem kkt;
    private readonly Deadline deadline;
    private readonly KnownRationals rationals = new();

    // The terms that hold a product form a chain, from the last one back. A link is one more than a place in the list.
    private readonly Dictionary<Monomial, int> lastLinks = [];
    private readonly List<(int Identity, int Term, int Previous)> chains = [];
    private readonly Dictionary<int, List<int>> equalitiesByColumn = [];
    private readonly HashSet<(int Equality, int Column)> known = [];
    private readonly int firstCount;
    private long termCount;

    public VanishingProducts(KktSystem kkt, Deadline deadline)
    {
        (this.kkt, this.deadline) = (kkt, deadline);
        kkt.Pairs.ForEach(pair => Add(pair.Primal, pair.Dual));
        for (int index = 0; index < kkt.Quantities.Count; index++)
        {
            Quantity quantity = kkt.Quantities[index];
            if (quantity is { Role: Role.Multiplier, IsFree: true })
            {
                AddEquality(kkt.QuantityOfRow(quantity.Origin), index);
            }
            else if (quantity.Role == Role.Stationarity && quantity.Lower == quantity.Upper)
            {
                AddEquality(index, quantity.Origin);
            }

            Register(index);
        }

        firstCount = All.Count;
    }

    /// <summary>The identities so far.</summary>
    public List<Identity> All { get; } = [];

    /// <summary>The identities that hold a product.</summary>
    public List<Identity> With(Monomial monomial)
    {
        List<Identity> holders = [];
        for (int link = lastLinks.GetValueOrDefault(monomial); link > 0; link = chains[link - 1].Previous)
        {
            holders.Add(All[chains[link - 1].Identity]);
        }

        holders.Reverse();
        return holders;
    }

    /// <summary>If just one more identity holds a product of this one: that identity and its coefficient.</summary>
    public (Identity Identity, Rational Value)? OnlyOther(Monomial monomial, Identity own)
    {
        var last = chains[lastLinks[monomial] - 1];
        if (last.Previous == 0 || chains[last.Previous - 1].Previous > 0)
        {
            return null;
        }

        var (identity, term, _) = last.Identity == own.Index ? chains[last.Previous - 1] : last;
        return (All[identity], All[identity].Terms[term].Value);
    }

    /// <summary>Makes a quantity available as a factor, if it is an equality.</summary>
    public void Register(int index)
    {
        Quantity quantity = kkt.Quantities[index];
        foreach (Entry entry in quantity.Lower == quantity.Upper ? quantity.Terms ?? [] : [])
        {
            (equalitiesByColumn.GetValueOrDefault(entry.Column) ?? (equalitiesByColumn[entry.Column] = [])).Add(index);
        }
    }

    /// <summary>
    /// Adds each equality times a column that holds one of these products. It goes on with the products that this brings in
    /// until the added identities have doubled, since the caller weighs them all after each call. False if it adds nothing.
    /// </summary>
    /// <param name="monomials">The products.</param>
    /// <param name="mustCancel">Whether one that is brought in is in the way too.</param>
    public bool Extend(Monomial[] monomials, Predicate<Monomial> mustCancel)
    {
        int before = All.Count;
        do
        {
            int count = All.Count;
            foreach (var (first, second) in monomials.TakeWhile(_ => termCount < MostTerms))
            {
                equalitiesByColumn.GetValueOrDefault(first)?.ForEach(equality => AddEquality(equality, second));
                equalitiesByColumn.GetValueOrDefault(second)?.ForEach(equality => AddEquality(equality, first));
            }

            monomials = [.. from identity in All.Skip(count)
                            from term in identity.Terms
                            where mustCancel(term.Monomial)
                            select term.Monomial];
        }
        while (monomials.Length > 0 && All.Count - before < before - firstCount);
        return All.Count > before;
    }

    /// <summary>The form as a factor of a <see cref="Quadratic"/>, with its fixed columns replaced by their values.</summary>
    public ExactTerm[] WithoutFixed(AffineForm form)
    {
        List<ExactTerm> terms = new(form.Entries.Length + 1);
        Rational constant = form.Constant.ToRational();
        foreach (Entry entry in form.Entries)
        {
            Quantity column = kkt.Quantities[entry.Column];
            if (column.Lower == column.Upper)
            {
                constant += entry.Coefficient.ToRational() * column.ExactLower.ToRational();
            }
            else
            {
                terms.Add(new(entry.Column, rationals.Of(entry.Coefficient)));
            }
        }

        return constant.IsZero ? [.. terms] : [.. terms, new(Monomial.None, constant)];
    }

    private void AddEquality(int equality, int column)
    {
        if (known.Add((equality, column)))
        {
            // A gate's row vanishes wherever its multiplier does not.
            Add(new(equality, kkt.Gates.ContainsKey(equality) ? 0 : kkt.Quantities[equality].ExactLower), new(column, 0));
        }
    }

    private void Add(Side first, Side second)
    {
        deadline.ThrowIfPassed();
        var terms = Quadratic.Product(WithoutFixed(kkt.DistanceOf(first)), WithoutFixed(kkt.DistanceOf(second)));
        for (int term = 0; term < terms.Length; term++)
        {
            if (terms[term].Monomial.IsProduct)
            {
                ref int last = ref CollectionsMarshal.GetValueRefOrAddDefault(lastLinks, terms[term].Monomial, out _);
                chains.Add((All.Count, term, last));
                last = chains.Count;
            }
        }

        All.Add(new(All.Count, first, second, terms));
        termCount += terms.Length;
    }
}
