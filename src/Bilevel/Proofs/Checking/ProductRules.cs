using Bilevel.Modeling;
using static Bilevel.Proofs.Checking.RejectionException;
using Expansion = System.Collections.Generic.Dictionary<(int First, int Second), Bilevel.Numerics.Rational>;

namespace Bilevel.Proofs.Checking;

/// <summary>A product that is zero at every feasible point: a pair's two sides, or an equality times a column.</summary>
/// <param name="Index">The pair, or the quantity whose bounds are equal.</param>
/// <param name="Column">The column; null for a pair.</param>
internal readonly record struct Vanishing(int Index, int? Column)
{
    /// <summary>As a certificate spells it: <c>p4</c> or <c>7*2</c>.</summary>
    public override string ToString() => Column is null ? $"p{Index}" : $"{Index}*{Column}";
}

/// <summary>
/// The rules <c>product</c> and <c>linear</c>, which give the leader's market expressions a linear form. An expansion maps
/// two columns, the smaller first, to the coefficient of their product.
/// </summary>
internal sealed class ProductRules(Conditions conditions)
{
    /// <summary>In an expansion, the number one in the place of a column.</summary>
    public const int One = int.MaxValue;

    private readonly List<ExactQuantity> quantities = conditions.Quantities;
    private readonly Dictionary<(int, int), int> products = [];

    /// <summary>Adds the column w = bz, the row z - w, McCormick's four rows, and the two pairs that force w to be bz.</summary>
    public void AddProduct(int b, int z)
    {
        Require(quantities[b].IsBinary && quantities[z].IsColumn && b != z, "It needs a binary variable and another column.");
        var (lower, upper) = quantities[z].Bounds;
        var withZero = new Bounds(Rational.Min(lower, 0), Rational.Max(upper, 0));
        int w = products[(Math.Min(b, z), Math.Max(b, z))] = quantities.Count;
        quantities.Add(new(withZero));
        quantities.Add(new(withZero, new(0, [(z, 1), (w, -1)])));
        AddEnvelope(lower, Bounds.Free with { Lower = 0 });
        AddEnvelope(upper, Bounds.Free with { Upper = 0 });
        conditions.Pairs.Add(new(new(b, 1), new(w, 0)));
        conditions.Pairs.Add(new(new(b, 0), new(w + 1, 0)));

        void AddEnvelope(Rational bound, Bounds signs)
        {
            quantities.Add(new(signs, bound.IsInfinity ? new(0, []) : new(0, [(w, 1), (b, -bound)])));
            quantities.Add(new(signs, bound.IsInfinity ? new(0, []) : new(-bound, [(z, 1), (w, -1), (b, bound)])));
        }
    }

    /// <summary>Defines a pending quantity as its terms less multiples of vanishing products, which must be linear.</summary>
    public void Linearise(int quantity, List<(Vanishing Product, Rational Weight)> weights)
    {
        Dictionary<int, Rational> linear = [];
        foreach (var ((first, second), value) in Remainder(quantity, weights).Where(term => !term.Value.IsZero))
        {
            int column = ColumnFor(first, second)
                ?? throw new RejectionException($"The product of the columns {first} and {second} does not cancel.");
            linear[column] = linear.GetValueOrDefault(column) + value;
        }

        var terms = from term in linear where term.Key != One select (term.Key, term.Value);
        quantities[quantity] = new(quantities[quantity].Bounds, new(linear.GetValueOrDefault(One), terms));
    }

    /// <summary>The column that equals a product of two, if there is one.</summary>
    public int? ColumnFor(int first, int second) =>
        second == One || (first == second && quantities[first].IsBinary) ? first
        : products.TryGetValue((first, second), out int product) ? product
        : null;

    public Expansion Remainder(int quantity, List<(Vanishing Product, Rational Weight)> weights)
    {
        Polynomial? pending = quantities[quantity].Pending;
        Require(pending is not null, "The quantity is linear already.");
        Expansion sum = [];
        foreach (Term term in pending.Terms)
        {
            Add(sum, Exact.Of(term.Coefficient), Factor(term.First), Factor(term.Second));
        }

        weights.ForEach(term => Add(sum, -term.Weight, term.Product));
        return sum;
    }

    public void Add(Expansion sum, Rational weight, Vanishing product)
    {
        if (product.Column is int column)
        {
            Bounds bounds = quantities[product.Index].Bounds;
            Require(bounds.IsFixed && quantities[column].IsColumn, "A product is not that of an equality and a column.");
            Add(sum, weight, Factor(new ExactSide(product.Index, bounds.Lower)), [(column, 1)]);
        }
        else
        {
            ExactPair pair = conditions.Pairs[product.Index]!;
            Add(sum, weight, Factor(pair.Primal), Factor(pair.Dual));
        }
    }

    private void Add(Expansion sum, Rational weight, (int, Rational)[] left, (int, Rational)[] right)
    {
        foreach (var (a, first) in left.Select(WithoutFixed))
        {
            foreach (var (b, second) in right.Select(WithoutFixed))
            {
                var key = (Math.Min(a, b), Math.Max(a, b));
                sum[key] = sum.GetValueOrDefault(key) + (weight * first * second);
            }
        }
    }

    private (int, Rational) WithoutFixed((int Column, Rational Value) term) =>
        term.Column != One && quantities[term.Column].Bounds is { IsFixed: true } bounds
            ? (One, term.Value * bounds.Lower)
            : term;

    private (int, Rational)[] Factor(ExactSide side)
    {
        ExactQuantity quantity = quantities[side.Quantity];
        Require(quantity.Pending is null, "A factor has no linear form yet.");
        return quantity.Form is LinearForm form
            ? [.. form.Terms, (One, form.Constant - side.Value)]
            : [(side.Quantity, 1), (One, -side.Value)];
    }

    private (int, Rational)[] Factor(Symbol symbol)
    {
        if (!symbol.IsDual)
        {
            return [(symbol == Symbol.One ? One : symbol.Index, 1)];
        }

        int multiplier = conditions.MultiplierOf(conditions.QuantityOfRow(symbol.Index));
        int sign = conditions.Model.LevelOf(symbol).Sign;
        return [(multiplier, sign), (multiplier + 1, sign)];
    }
}
