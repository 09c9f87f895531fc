namespace Bilevel.Reformulation;

/// <summary>
/// Holds the product of a binary b and any column z as a new column w, with no bound on z needed: two pairs state
/// "b = 1 or w = 0" and "b = 0 or z - w = 0". Where z has bounds L and U, the valid inequalities of McCormick (1976),
/// Lb &lt;= w &lt;= Ub and L(1 - b) &lt;= z - w &lt;= U(1 - b), tighten the relaxation.
/// </summary>
internal sealed class BinaryProducts(KktSystem kkt)
{
    private readonly Dictionary<Monomial, int> columns = [];
    private readonly Dictionary<int, BinaryProduct> products = [];

    /// <summary>The products that the system holds.</summary>
    public IReadOnlyCollection<BinaryProduct> All => products.Values;

    /// <summary>The product that a column stands for, if any.</summary>
    public BinaryProduct? Find(int column) => products.GetValueOrDefault(column);

    public bool CanHold(Monomial product) => kkt.Quantities[product.First].IsBinary || kkt.Quantities[product.Second].IsBinary;

    public int ColumnFor(Monomial product)
    {
        if (product.First == product.Second)
        {
            return product.First;
        }

        if (!columns.TryGetValue(product, out int column))
        {
            column = columns[product] =
                kkt.Quantities[product.First].IsBinary ? Add(product.First, product.Second) : Add(product.Second, product.First);
        }

        return column;
    }

    private int Add(int b, int z)
    {
        var (lower, upper) = (kkt.Quantities[z].ExactLower, kkt.Quantities[z].ExactUpper);
        var (least, most) = (lower.Value < 0 ? lower : 0, upper.Value > 0 ? upper : 0);
        int w = kkt.Add(new(Role.Product, b, least, most));
        int rest = kkt.Add(new(Role.Product, b, least, most, [new(z, 1), new(w, -1)]));
        kkt.Pairs.Add(new(new(b, 1), new(w, 0), Follower: -1));
        kkt.Pairs.Add(new(new(b, 0), new(rest, 0), Follower: -1));
        products[w] = new(w, b, z);
        AddEnvelope(lower, isLower: true);
        AddEnvelope(upper, isLower: false);
        return w;

        void AddEnvelope(Real bound, bool isLower)
        {
            if (double.IsFinite(bound.Value) && bound.Value != 0)
            {
                AddRow(0, [new(w, 1), new(b, -bound)]);
                AddRow(bound, [new(z, 1), new(w, -1), new(b, bound)]);
            }

            void AddRow(Real limit, Entry[] terms) => kkt.Add(isLower
                ? new(Role.Product, b, limit, double.PositiveInfinity, terms)
                : new(Role.Product, b, double.NegativeInfinity, limit, terms));
        }
    }
}

/// <summary>A column that is the product of a binary and another column, all three by quantity.</summary>
internal sealed record BinaryProduct(int Column, int Binary, int Factor);
