using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// Turns an expression of the leader with duals and products into a linear one that is equal at every KKT point.
/// <para>
/// Each <see cref="Identity"/> g_k is zero there, so f may be replaced by f - sum a_k g_k for any weights a. Asking that
/// every product cancel is a sparse linear system in a, with one equation for each product. Products with a binary factor
/// need not cancel, because <see cref="BinaryProducts"/> can hold them. But each costs two pairs and weakens the bound, so
/// weights that bring in no such product are preferred.
/// </para>
/// </summary>
internal sealed class ProductReduction(Model model, KktSystem kkt, Deadline deadline)
{
    private readonly VanishingProducts identities = new(kkt, deadline);
    private readonly BinaryProducts binaryProducts = kkt.BinaryProducts;
    private HashSet<Symbol> staying = [];

    /// <summary>Whether more identities than those of strong duality are tried. To run out of them takes long.</summary>
    public bool Extends { get; init; } = true;

    /// <exception cref="ModelException">Some product neither cancels nor has a binary factor.</exception>
    public AffineForm Linearise(Polynomial terms, string place)
    {
        Quadratic sum = SumOf(terms);
        Monomial? culprit = Cancel(sum);
        var linear = new Quadratic();
        foreach (var (monomial, value) in sum.Terms)
        {
            linear.Add(
                !monomial.IsProduct ? monomial
                : binaryProducts.CanHold(monomial) ? new(binaryProducts.ColumnFor(monomial), Monomial.None)
                : throw model.Place(terms, Refusal(terms, culprit ?? monomial, place)),
                value);
        }

        var byConstant = linear.Terms.ToLookup(term => term.Monomial.First == Monomial.None);
        return new(
            Real.Of(byConstant[true].SingleOrDefault().Value),
            [.. byConstant[false].Select(term => new Entry(term.Monomial.First, Real.Of(term.Value)))]);
    }

    /// <summary>The products that are left if those of some variables need not cancel. Null if the others do not.</summary>
    public Term[]? Remainder(Polynomial terms, HashSet<Symbol> variables)
    {
        Quadratic sum = SumOf(terms);
        staying = variables;
        Term[]? remainder = Cancel(sum) is not null ? null :
        [
            .. from term in sum.Terms
               where term.Monomial.IsProduct && !binaryProducts.CanHold(term.Monomial)
               select new Term(
                   Number.Of(term.Value), Symbol.OfVariable(term.Monomial.First), Symbol.OfVariable(term.Monomial.Second)),
        ];
        staying = [];
        return remainder;
    }

    /// <summary>Lets an equality that has just become linear help with later expressions.</summary>
    public void Register(int quantity) => identities.Register(quantity);

    private Quadratic SumOf(Polynomial terms)
    {
        var sum = new Quadratic();
        Array.ForEach(terms.Terms, term => sum.AddProduct(Exact.Of(term.Coefficient), FormOf(term.First), FormOf(term.Second)));
        return sum;
    }

    private ExactTerm[] FormOf(Symbol symbol) =>
        symbol == Symbol.One ? [new(Monomial.None, 1)] : identities.WithoutFixed(kkt.FormOf(symbol));

    private bool HasBinaryFactor(Monomial monomial) => monomial.IsProduct && binaryProducts.CanHold(monomial);

    private bool MustCancel(Monomial monomial) => monomial.IsProduct && !binaryProducts.CanHold(monomial)
        && !(staying.Contains(Symbol.OfVariable(monomial.First)) && staying.Contains(Symbol.OfVariable(monomial.Second)));

    // Subtracts identities from the sum so that its products cancel, or returns one that stands in the way.
    private Monomial? Cancel(Quadratic sum)
    {
        Dictionary<Monomial, double> target =
            sum.Terms.Where(term => MustCancel(term.Monomial)).ToDictionary(term => term.Monomial, term => term.Value.ToDouble());
        Weighing weighing = Weigh(target, MustCancel, [.. target.Keys]);
        if (weighing.Culprit is Monomial first && Extends)
        {
            // A mistake mostly lies in one hour, whose identities run out long before those of all.
            Weighing near = WeighWithMore(target, [first]);
            weighing = near.Culprit is null ? WeighWithMore(target, [.. target.Keys]) : near;
        }

        if (weighing.Culprit is not null)
        {
            return weighing.Culprit;
        }

        HashSet<Monomial> written = [.. sum.Terms.Select(term => term.Monomial).Where(HasBinaryFactor)];
        Predicate<Monomial> cancels = MustCancel, cancelsOrIsNew = monomial => MustCancel(monomial) || IsNew(monomial);
        if (Array.Exists(weighing.Identities, identity => Array.Exists(identity.Terms, term => IsNew(term.Monomial)))
            && Weigh(target, cancelsOrIsNew, [.. target.Keys]) is { Culprit: null } without)
        {
            (weighing, cancels) = (without, cancelsOrIsNew);
        }

        Subtract(sum, weighing.Identities, weighing.Weights, cancels);
        kkt.Cancellations.Add([.. weighing.Identities.SelectMany(identity => identity.Members)]);
        return null;

        bool IsNew(Monomial monomial) => HasBinaryFactor(monomial) && !written.Contains(monomial);
    }

    // Extends the identities until they cancel some products and all that they tie to those, or there are no more.
    private Weighing WeighWithMore(Dictionary<Monomial, double> target, Monomial[] first)
    {
        while (true)
        {
            Weighing weighing = Weigh(target, MustCancel, first);
            IEnumerable<Monomial> held = weighing.Identities.SelectMany(identity => identity.Members)
                .SelectMany(member => member.Terms, (_, term) => term.Monomial);
            if (weighing.Culprit is null || !identities.Extend([.. first.Union(held.Where(MustCancel))], MustCancel))
            {
                return weighing;
            }
        }
    }

    private Weighing Weigh(Dictionary<Monomial, double> target, Predicate<Monomial> cancels, Monomial[] first)
    {
        var (monomials, unknowns, equations) = Connect(target, cancels, first);
        if (equations.Solve(deadline.ThrowIfPassed) is not double[] weights)
        {
            return new([.. unknowns.Keys], [], monomials[equations.Culprit]);
        }

        IdentitySum[] used = [.. unknowns.Keys.Where(identity => weights.ElementAtOrDefault(unknowns[identity]) != 0)];
        return new(used, Array.ConvertAll(used, identity => Exact.Of(weights[unknowns[identity]])), Culprit: null);
    }

    // Floating point has chosen the identities. Their weights are solved for again, since a rounded one would leave costs that
    // should be zero, and with them rays that the model does not have.
    private void Subtract(Quadratic sum, IdentitySum[] used, Rational[] weights, Predicate<Monomial> cancels)
    {
        Dictionary<Monomial, Rational> target = sum.Terms.ToDictionary();
        ExactEquation[] equations =
        [
            .. from identity in used.Index()
               from term in identity.Item.Terms
               where cancels(term.Monomial)
               group new ExactTerm(identity.Index, term.Value) by term.Monomial into terms
               select new ExactEquation([.. terms], -target.GetValueOrDefault(terms.Key)),
        ];
        new ExactEquations(equations, weights, deadline).Solve();
        foreach (var (identity, weight) in used.Zip(weights))
        {
            Array.ForEach(identity.Terms, term => sum.Add(term.Monomial, -weight * term.Value));
        }

        // Data that were computed in doubles, such as a share of a third, may cancel no better than that.
        if (Array.Exists(sum.Terms, term => MustCancel(term.Monomial)))
        {
            sum.DropTies();
        }
    }

    // The equations of some products and of all that identities tie to them.
    private (List<Monomial>, Dictionary<IdentitySum, int>, SparseEquations) Connect(
        Dictionary<Monomial, double> target, Predicate<Monomial> cancels, Monomial[] first)
    {
        List<Monomial> monomials = [.. first];
        Dictionary<Monomial, Dictionary<int, double>> coefficients =
            monomials.ToDictionary(key => key, _ => new Dictionary<int, double>());
        Dictionary<IdentitySum, int> unknowns = new(ReferenceEqualityComparer.Instance);
        var sums = new IdentitySums(identities, monomial => cancels(monomial) && !target.ContainsKey(monomial), deadline);
        for (int next = 0; next < monomials.Count; next++)
        {
            deadline.ThrowIfPassed();
            foreach (IdentitySum identity in sums.With(monomials[next]))
            {
                if (!unknowns.TryAdd(identity, unknowns.Count))
                {
                    continue;
                }

                foreach (var (monomial, value) in identity.Terms.Where(term => cancels(term.Monomial)))
                {
                    if (coefficients.TryAdd(monomial, []))
                    {
                        monomials.Add(monomial);
                    }

                    coefficients[monomial][unknowns[identity]] = value.ToDouble();
                }
            }
        }

        var equations = new SparseEquations();
        monomials.ForEach(monomial => equations.Add(coefficients[monomial], target.GetValueOrDefault(monomial)));
        return (monomials, unknowns, equations);
    }

    private ModelException Refusal(Polynomial terms, Monomial culprit, string place)
    {
        Term named = terms.Products.FirstOrDefault(Yields, terms.Products[0]);
        return new(
            $"{place} holds the product {model.Spell(named)}, "
            + "which the followers' optimality conditions do not reduce to linear terms.",
            "It would work with a binary variable of the leader as one factor, or as part of a whole payment: a row's dual times "
            + "all that the leader's units put into that row, or a price times every quantity that a follower pays it on, "
            + "in the follower's own proportions. A convex objective or an either-or needs the default method, with no "
            + "certificate and no split.");

        bool Yields(Term term) =>
            FormOf(term.First).Any(a => FormOf(term.Second).Any(b => Monomial.Of(a.Index, b.Index) == culprit));
    }

    // The identities that cancel a target, or else all that were tried and the product that stands in the way.
    private sealed record Weighing(IdentitySum[] Identities, Rational[] Weights, Monomial? Culprit);
}
