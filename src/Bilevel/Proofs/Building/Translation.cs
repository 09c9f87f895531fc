using System.Numerics;
using Bilevel.Lp;
using Bilevel.Proofs.Checking;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Proofs;

/// <summary>Carries the search's KKT system over to the checker's conditions: its literals, products and linear forms.</summary>
internal sealed class Translation
{
    private readonly KktSystem kkt;
    private readonly ComplementarityProgram program;
    private readonly Conditions conditions;
    private readonly ProductRules rules;

    // By quantity of the KKT system: that of a product's column or row.
    private readonly Dictionary<int, int> productQuantities = [];

    // By pair of the KKT system.
    private readonly List<int> pairs = [];

    /// <summary>Applies the rules <c>product</c> and <c>linear</c> to the conditions.</summary>
    /// <exception cref="RejectionException">Products that cancelled in floating point do not cancel exactly.</exception>
    public Translation(KktSystem kkt, ComplementarityProgram program, Conditions conditions, Deadline deadline)
    {
        (this.kkt, this.program, this.conditions, rules) = (kkt, program, conditions, new(conditions));
        while (pairs.Count < kkt.Pairs.Count)
        {
            AddPairs();
        }

        Dictionary<(Side, Side), int> bySides = [];
        foreach (var (index, pair) in kkt.Pairs.Index())
        {
            bySides[(pair.Primal, pair.Dual)] = pairs[index];
        }

        int[] pending =
            [.. Enumerable.Range(0, conditions.Objective + 1).Where(index => conditions.Quantities[index].Pending is not null)];
        foreach (var (quantity, identities) in pending.Zip(kkt.Cancellations))
        {
            Linearise(quantity, Array.ConvertAll(identities, ProductOf), deadline);
        }

        Vanishing ProductOf(Identity identity) => bySides.TryGetValue((identity.First, identity.Second), out int pair)
            ? new(pair, null)
            : new(QuantityOf(identity.First.Quantity), QuantityOf(identity.Second.Quantity));
    }

    /// <summary>The lines of the certificate that apply those rules.</summary>
    public List<string> Lines { get; } = [];

    public Premise PremiseOf(Literal literal)
    {
        var (sign, least) = (literal.IsLowerBound ? 1 : -1, new BigInteger(literal.Value));
        if (literal.Choice < pairs.Count)
        {
            return new(IsPair: true, pairs[literal.Choice], sign, least);
        }

        var (block, variable, _) = program.Integers[literal.Choice - pairs.Count];
        return new(IsPair: false, program.Blocks[block].Quantities[variable], sign, least);
    }

    /// <summary>The search's multipliers for a <see cref="RowSum"/>; null if they use a row that the conditions lack.</summary>
    public Estimate? EstimateOf(Evidence evidence)
    {
        bool isRay = double.IsPositiveInfinity(evidence.Value);
        List<Multiplier> multipliers = isRay ? [] : [new(conditions.Objective, -1)];
        foreach (var (block, scaled) in evidence.Blocks)
        {
            foreach (var (row, value) in program.Blocks[block].Unscale(scaled, isRay ? 1 : program.Unit))
            {
                if (kkt.Quantities[row].Role is not (Role.Row or Role.MarketRow or Role.Stationarity or Role.Product))
                {
                    return null;
                }

                multipliers.Add(new(QuantityOf(row), value));
            }
        }

        return new(program.Unscale(evidence.Value), [.. multipliers]);
    }

    /// <summary>For each pair, the side that a point of the search meets, and goes on meeting along its ray.</summary>
    public Premise[] SidesAt(double[] point, double[]? ray)
    {
        return [.. kkt.Pairs.Select((pair, index) => PremiseOf(
            Distance(pair.Primal, program.Pairs[index].Primal) <= Distance(pair.Dual, program.Pairs[index].Dual)
                ? Literal.PrimalSide(index)
                : Literal.DualSide(index)))];

        double Distance(Side side, Target target)
        {
            AffineForm form = kkt.DistanceOf(side);
            double drift = ray is null ? 0 : Math.Abs(Along(form, ray));
            return (Math.Abs(form.Constant.Value + Along(form, point))
                + drift) / program.Blocks[target.Block].Units[target.Variable];
        }

        static double Along(AffineForm form, double[] values) => form.Entries.Sum(entry => entry.Value * values[entry.Column]);
    }

    /// <summary>The premises that fix the integer variables at a point of the search.</summary>
    public IEnumerable<Premise> IntegersAt(double[] point) =>
        from variable in Enumerable.Range(0, conditions.Model.Variables.Count)
        where conditions.Quantities[variable].IsInteger
        let value = new BigInteger(Math.Round(point[variable]))
        from premise in new[] { Premise.AtLeast(variable, value), Premise.AtLeast(variable, value + 1).Negation }
        select premise;

    // Both number the variables and rows alike.
    private int QuantityOf(int index) => kkt.Quantities[index] switch
    {
        { Role: Role.Multiplier } row => conditions.MultiplierOf(conditions.QuantityOfRow(row.Origin)) + (row.Upper == 0 ? 1 : 0),
        { Role: Role.BoundMultiplier } box => conditions.MultiplierOf(box.Origin) + 1,
        { Role: Role.Stationarity } row => conditions.MultiplierOf(row.Origin) + (double.IsInfinity(row.Lower) ? 1 : 0),
        { Role: Role.Product } => productQuantities[index],
        _ => index,
    };

    // Takes the next pair of a follower, or the next two of a product.
    private void AddPairs()
    {
        Pair pair = kkt.Pairs[pairs.Count];
        if (pair.Follower >= 0)
        {
            pairs.Add(QuantityOf(pair.Dual.Quantity) - conditions.MultiplierOf(0));
            return;
        }

        int factor = kkt.Quantities[kkt.Pairs[pairs.Count + 1].Dual.Quantity].Terms![0].Column;
        int first = conditions.Quantities.Count;
        pairs.AddRange(conditions.Pairs.Count, conditions.Pairs.Count + 1);
        AddProduct(pair.Primal.Quantity, QuantityOf(factor));

        // The search leaves out the two rows of a bound that is 0 or absent.
        var (lower, upper) = (kkt.Quantities[factor].Lower, kkt.Quantities[factor].Upper);
        int[] places = [0, 1, .. RowsOf(lower, 2), .. RowsOf(upper, 4)];
        foreach (var (offset, place) in places.Index())
        {
            productQuantities[pair.Dual.Quantity + offset] = first + place;
        }

        static int[] RowsOf(double bound, int place) => double.IsFinite(bound) && bound != 0 ? [place, place + 1] : [];
    }

    private void AddProduct(int binary, int factor)
    {
        rules.AddProduct(binary, factor);
        Lines.Add(FormattableString.Invariant($"product {binary} {factor}"));
    }

    // The search has shown which vanishing products it takes. Their weights are solved for again, exactly, and as there so that
    // they bring in no product with a binary factor if that can be done.
    private void Linearise(int quantity, Vanishing[] products, Deadline deadline)
    {
        Dictionary<(int First, int Second), Rational> target = rules.Remainder(quantity, []);
        List<((int First, int Second) Product, ExactTerm Term)> terms = [];
        foreach (var (unknown, product) in products.Index())
        {
            Dictionary<(int First, int Second), Rational> expansion = [];
            rules.Add(expansion, 1, product);
            terms.AddRange(
                from term in expansion where !term.Value.IsZero select (term.Key, new ExactTerm(unknown, term.Value)));
        }

        var byProduct = terms.ToLookup(term => term.Product, term => term.Term);
        (int First, int Second)[] all =
            [.. byProduct.Select(terms => terms.Key).Union(target.Keys).Where(product => product.Second != ProductRules.One)];
        Rational[]? solution = Cancel(product => !HasBinaryFactor(product) || target.GetValueOrDefault(product).IsZero)
            ?? Cancel(product => !HasBinaryFactor(product));
        RejectionException.Require(solution is not null, "The leader's products cancel only up to rounding.");
        List<(Vanishing Product, Rational Weight)> weights = [.. products.Zip(solution)];
        foreach (var ((first, second), value) in rules.Remainder(quantity, weights))
        {
            if (!value.IsZero && rules.ColumnFor(first, second) is null)
            {
                AddProduct(IsBinary(first) ? first : second, IsBinary(first) ? second : first);
            }
        }

        rules.Linearise(quantity, weights);
        Lines.Add(FormattableString.Invariant($"linear {quantity}{string.Concat(weights.Select(Text))}"));

        Rational[]? Cancel(Func<(int First, int Second), bool> cancels)
        {
            ExactEquation[] equations =
                [.. from product in all.Where(cancels)
                    select new ExactEquation([.. byProduct[product]], -target.GetValueOrDefault(product))];
            var values = new Rational[products.Length];
            return new ExactEquations(equations, values, deadline).Solve() ? values : null;
        }

        static string Text((Vanishing Product, Rational Weight) term) => $" {term.Product} {term.Weight}";
    }

    private bool HasBinaryFactor((int First, int Second) product) => IsBinary(product.First) || IsBinary(product.Second);

    private bool IsBinary(int column) => conditions.Quantities[column].IsBinary;
}
