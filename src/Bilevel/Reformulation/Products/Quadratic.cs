using System.Runtime.InteropServices;

namespace Bilevel.Reformulation;

/// <summary>The product of two columns, the smaller first. <see cref="None"/> stands for the number one.</summary>
internal readonly record struct Monomial(int First, int Second)
{
    public const int None = int.MaxValue;

    public bool IsProduct => Second != None;

    public static Monomial Of(int a, int b) => new(Math.Min(a, b), Math.Max(a, b));
}

/// <summary>A sum of monomials with exact coefficients.</summary>
internal sealed class Quadratic
{
    // Beside each coefficient stands the sum of the sizes of its parts.
    private readonly Dictionary<Monomial, (Rational Sum, double Size)> coefficients = [];

    /// <summary>The terms that have not cancelled, in the order of their first appearance.</summary>
    public (Monomial Monomial, Rational Value)[] Terms =>
        [.. from term in coefficients where !term.Value.Sum.IsZero select (term.Key, term.Value.Sum)];

    /// <summary>The terms of a product of two factors as in <see cref="AddProduct"/>.</summary>
    public static (Monomial Monomial, Rational Value)[] Product(ExactTerm[] a, ExactTerm[] b)
    {
        // Terms are alike only if the factors share two of their terms, and one factor is nearly always a single column.
        if (a.Length > 1 && b.Length > 1)
        {
            var sum = new Quadratic();
            sum.AddProduct(1, a, b);
            return sum.Terms;
        }

        var terms = new (Monomial, Rational)[a.Length * b.Length];
        for (int k = 0; k < terms.Length; k++)
        {
            var (s, t) = a.Length == 1 ? (a[0], b[k]) : (a[k], b[0]);
            terms[k] = (Monomial.Of(s.Index, t.Index), s.Value * t.Value);
        }

        return terms;
    }

    public void Add(Monomial monomial, Rational value)
    {
        ref var coefficient = ref CollectionsMarshal.GetValueRefOrAddDefault(coefficients, monomial, out _);
        coefficient = (coefficient.Sum + value, coefficient.Size + Math.Abs(value.ToDouble()));
    }

    /// <param name="factor">A number.</param>
    /// <param name="a">Terms in columns, with <see cref="Monomial.None"/> for the constant.</param>
    /// <param name="b">The same.</param>
    public void AddProduct(Rational factor, ExactTerm[] a, ExactTerm[] b)
    {
        foreach (ExactTerm s in a)
        {
            foreach (ExactTerm t in b)
            {
                Add(Monomial.Of(s.Index, t.Index), factor * s.Value * t.Value);
            }
        }
    }

    /// <summary>Drops the terms that are only what rounding has left of a zero.</summary>
    public void DropTies()
    {
        foreach (var (monomial, (sum, size)) in coefficients)
        {
            if (Math.Abs(sum.ToDouble()) <= Tolerance.Tie * size)
            {
                coefficients.Remove(monomial);
            }
        }
    }
}
