namespace Bilevel.Reformulation;

/// <summary>The product of two columns, the smaller first. <see cref="None"/> stands for the number one.</summary>
internal readonly record struct Monomial(int First, int Second)
{
    public const int None = int.MaxValue;

    public bool IsProduct => Second != None;

    public static Monomial Of(int a, int b) => new(Math.Min(a, b), Math.Max(a, b));
}

/// <summary>A sum of monomials that notices when a coefficient cancels.</summary>
internal sealed class Quadratic
{
    /// <summary>A sum this much smaller than its parts is zero.</summary>
    public const double Cancellation = 1e-11;

    private readonly Dictionary<Monomial, (double Sum, double Magnitude)> coefficients = [];

    /// <summary>The terms that have not cancelled, in the order of their first appearance.</summary>
    public List<(Monomial Monomial, double Value)> Terms =>
        [.. from term in coefficients
            where Math.Abs(term.Value.Sum) > Cancellation * term.Value.Magnitude
            select (term.Key, term.Value.Sum)];

    public void Add(Monomial monomial, double value)
    {
        var (sum, magnitude) = coefficients.GetValueOrDefault(monomial);
        coefficients[monomial] = (sum + value, magnitude + Math.Abs(value));
    }

    public void AddProduct(double factor, AffineForm a, AffineForm b)
    {
        foreach (Entry s in (Entry[])[.. a.Entries, new(Monomial.None, a.Constant)])
        {
            foreach (Entry t in (Entry[])[.. b.Entries, new(Monomial.None, b.Constant)])
            {
                if (s.Value != 0 && t.Value != 0)
                {
                    Add(Monomial.Of(s.Column, t.Column), factor * s.Value * t.Value);
                }
            }
        }
    }
}
