namespace Bilevel.Reformulation;

/// <summary>
/// Strong duality as linear rows, one for each part of a follower that shares no variable or multiplier with the rest.
/// <para>
/// A part's cost less its dual objective is a sum of <see cref="Identity"/> products, and so zero at every KKT point. The
/// products of its variables with its multipliers cancel in that sum. Each one that is left, xz, has a variable of the leader as
/// a factor and becomes a column w. For bounds x° and z° the sign of (x - x°)(z - z°) is known, which is a row in x, z and w
/// (McCormick 1976). Where a factor lacks the bound that the part needs, a proved one is asked for. A follower's square y²
/// becomes a column too, above a few tangents.
/// </para>
/// <para>
/// A side's bound is a coefficient of that sum, where a huge one would drown the rest. So it is replaced by a large one. That can
/// only lower the sum, which is then at most zero.
/// </para>
/// </summary>
internal sealed class StrongDuality
{
    // The tangents of a square cut its variable's range into so many stretches.
    private const int Stretches = 4;

    private readonly KktSystem kkt;
    private readonly Func<int, bool, double> provedBound;
    private readonly Dictionary<Monomial, int> columns = [];

    /// <param name="kkt">The system, which is not changed.</param>
    /// <param name="provedBound">For a column, and true for the lower side: a bound that holds at every point, or
    /// infinity.</param>
    /// <param name="largestFor">For a quantity: the largest size of a bound that is taken as it is.</param>
    /// <param name="deadline">When to give up.</param>
    public StrongDuality(KktSystem kkt, Func<int, bool, double> provedBound, Func<int, double> largestFor, Deadline deadline)
    {
        (this.kkt, this.provedBound, Quantities) = (kkt, provedBound, [.. kkt.Quantities]);

        // A product with a binary factor may have its column already, and the leader's objective may use it.
        foreach (var (column, binary, factor) in kkt.BinaryProducts.All)
        {
            columns[Monomial.Of(binary, factor)] = column;
        }

        var identities = new VanishingProducts(kkt, deadline);
        foreach (IEnumerable<Identity> part in Parts(identities.All))
        {
            var (gap, isExact) = (new Quadratic(), true);
            foreach (Identity identity in part)
            {
                deadline.ThrowIfPassed();
                int sign = Quantities[identity.Second.Quantity].Role == Role.BoundMultiplier ? -1 : 1;
                Array.ForEach(identity.Terms, term => gap.Add(term.Monomial, sign < 0 ? -term.Value : term.Value));
                if (identity.Index < kkt.Pairs.Count && ExcessOf(identity.First, largestFor) is Rational excess)
                {
                    gap.AddProduct(sign, [new(Monomial.None, excess)], identities.WithoutFixed(kkt.DistanceOf(identity.Second)));
                    isExact = false;
                }
            }

            foreach (var (monomial, value) in gap.Terms.Where(term => term.Monomial.IsProduct))
            {
                Envelop(monomial, value.Sign);
            }

            if (AddRow(gap, mayFall: !isExact, mayRise: false))
            {
                Gaps.Add(Quantities.Count - 1);
            }
        }
    }

    /// <summary>The system's quantities, and after them the new columns and rows.</summary>
    public List<Quantity> Quantities { get; }

    /// <summary>By quantity: the rows that close the parts' duality gaps.</summary>
    public List<int> Gaps { get; } = [];

    /// <summary>The McCormick rows of the products in which one factor is the leader's.</summary>
    public List<Facet> Facets { get; } = [];

    // By how much a side lies beyond the large bound that replaces it, if one does.
    private Rational? ExcessOf(Side side, Func<int, double> largestFor)
    {
        var (quantity, largest) = (Quantities[side.Quantity], largestFor(side.Quantity));
        return Math.Abs(side.Value) > largest && side.Value != (side.Value > 0 ? quantity.Lower : quantity.Upper)
            ? side.Exact.ToRational() - Rational.FromDouble(Math.CopySign(largest, side.Value))
            : null;
    }

    private IEnumerable<IEnumerable<Identity>> Parts(List<Identity> identities)
    {
        var sets = new DisjointSets(Quantities.Count);
        List<Identity> ofFollowers = identities.FindAll(identity => !Quantities[identity.First.Quantity].IsInteger);
        foreach (Identity identity in ofFollowers)
        {
            foreach (int column in identity.Terms.SelectMany(term => new[] { term.Monomial.First, term.Monomial.Second }))
            {
                if (column != Monomial.None && (Quantities[column].IsDual || kkt.IsFollowers(column)))
                {
                    sets.Join(column, identity.Second.Quantity);
                }
            }
        }

        return ofFollowers.ToLookup(identity => sets.Find(identity.Second.Quantity));
    }

    // Weak duality keeps the gap from being negative, so what matters is a bound below the product times its sign there. The
    // other side only counts for a column that has another use.
    private void Envelop(Monomial product, int sign)
    {
        if (columns.TryAdd(product, Quantities.Count))
        {
            Quantities.Add(new(Role.Product, product.First, double.NegativeInfinity, double.PositiveInfinity));
        }
        else
        {
            AddFacets(product, -sign, Declared);
        }

        if (!AddFacets(product, sign, Declared))
        {
            AddFacets(product, sign, (column, isLower) =>
                Declared(column, isLower) is Real bound && double.IsFinite(bound.Value) ? bound : provedBound(column, isLower));
        }

        if (product.First == product.Second)
        {
            AddTangents(product.First);
        }

        Real Declared(int column, bool isLower) => isLower ? Quantities[column].ExactLower : Quantities[column].ExactUpper;
    }

    private void AddTangents(int column)
    {
        const int Digits = 3;
        var (lower, range) = (Quantities[column].Lower, Quantities[column].Upper - Quantities[column].Lower);
        for (int k = 1; k < Stretches && range < Tolerance.Dwarfing; k++)
        {
            double place = Exact.Rounded(lower + (range * k / Stretches), Digits);
            ExactTerm[] distance = [new(column, 1), new(Monomial.None, -Exact.Of(place))];
            var tangent = new Quadratic();
            tangent.AddProduct(1, distance, distance);
            AddRow(tangent, mayFall: false, mayRise: true);
        }
    }

    // The two rows that bound the product from below for the sign 1, and from above for -1. False if both lack a bound.
    private bool AddFacets(Monomial product, int sign, Func<int, bool, Real> boundOf)
    {
        bool hasAny = false;
        foreach (bool isLower in (ReadOnlySpan<bool>)[true, false])
        {
            if (Distance(product.First, isLower) is ExactTerm[] first
                && Distance(product.Second, isLower == sign > 0) is ExactTerm[] second)
            {
                var facet = new Quadratic();
                facet.AddProduct(sign, first, second);
                AddRow(facet, mayFall: false, mayRise: true);
                Note(product.First, isLower, product.Second, isLower == sign > 0);
                Note(product.Second, isLower == sign > 0, product.First, isLower);
                hasAny = true;
            }
        }

        return hasAny;

        ExactTerm[]? Distance(int column, bool isLower) => boundOf(column, isLower) is Real bound && double.IsFinite(bound.Value)
            ? [new(column, 1), new(Monomial.None, -bound.ToRational())]
            : null;

        void Note(int own, bool isLower, int other, bool isOthersLower)
        {
            if (kkt.IsLeadersVariable(own) && !kkt.IsLeadersVariable(other))
            {
                Facets.Add(new(Quantities.Count - 1, sign, own, isLower, other, boundOf(other, isOthersLower).Value));
            }
        }
    }

    // Bounds a sum by zero. False if it has no terms, and so no row.
    private bool AddRow(Quadratic sum, bool mayFall, bool mayRise)
    {
        var (side, entries) = ((Real)0, new List<Entry>());
        foreach (var (monomial, value) in sum.Terms)
        {
            if (monomial.First == Monomial.None)
            {
                side = Real.Of(-value);
            }
            else
            {
                entries.Add(new(monomial.IsProduct ? columns[monomial] : monomial.First, Real.Of(value)));
            }
        }

        if (entries.Count > 0)
        {
            (Real lower, Real upper) = (mayFall ? double.NegativeInfinity : side, mayRise ? double.PositiveInfinity : side);
            Quantities.Add(new(Role.Product, 0, lower, upper, [.. entries]));
        }

        return entries.Count > 0;
    }
}

/// <summary>The row Sign * (x - x°)(z - z°) &gt;= 0, multiplied out. All are given by quantity.</summary>
/// <param name="Row">The row itself.</param>
/// <param name="Sign">1 or -1.</param>
/// <param name="Leaders">x, a variable of the leader.</param>
/// <param name="IsLower">Whether x° is its lower bound.</param>
/// <param name="Other">z.</param>
/// <param name="OthersBound">z°.</param>
internal sealed record Facet(int Row, int Sign, int Leaders, bool IsLower, int Other, double OthersBound);
