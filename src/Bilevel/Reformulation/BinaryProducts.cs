namespace Bilevel.Reformulation;

/// <summary>
/// Holds the product of a binary b and any column z as a new column w, with no bound on z needed: two pairs state
/// "b = 1 or w = 0" and "b = 0 or z - w = 0". Where z has bounds L and U, the valid inequalities of McCormick (1976),
/// Lb &lt;= w &lt;= Ub and L(1 - b) &lt;= z - w &lt;= U(1 - b), tighten the relaxation.
/// </summary>
internal sealed class BinaryProducts(KktSystem kkt)
{
    private readonly Dictionary<Monomial, int> columns = [];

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
        var (lower, upper) = (kkt.Quantities[z].Lower, kkt.Quantities[z].Upper);
        int w = kkt.Add(new(Role.Product, b, Math.Min(lower, 0), Math.Max(upper, 0)));
        int rest = kkt.Add(new(Role.Product, b, Math.Min(lower, 0), Math.Max(upper, 0), [new(z, 1), new(w, -1)]));
        kkt.Pairs.Add(new(new(b, 1), new(w, 0), Follower: -1));
        kkt.Pairs.Add(new(new(b, 0), new(rest, 0), Follower: -1));
        AddEnvelope(lower, 0, double.PositiveInfinity);
        AddEnvelope(upper, double.NegativeInfinity, 0);
        return w;

        void AddEnvelope(double bound, double least, double most)
        {
            if (double.IsFinite(bound) && bound != 0)
            {
                kkt.Add(new(Role.Product, b, least, most, [new(w, 1), new(b, -bound)]));
                kkt.Add(new(Role.Product, b, least + bound, most + bound, [new(z, 1), new(w, -1), new(b, bound)]));
            }
        }
    }
}
