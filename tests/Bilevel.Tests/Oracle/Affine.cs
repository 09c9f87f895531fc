using System.Numerics;
using Bilevel.Modeling;
using Fractions;

namespace Bilevel.Tests.Oracle;

/// <summary>An exact linear expression in the symbols whose values are not yet known.</summary>
internal sealed class Affine(IReadOnlyDictionary<Symbol, Fraction> known)
{
    public Fraction Constant { get; private set; } = Fraction.Zero;

    public Dictionary<Symbol, Fraction> Terms { get; } = [];

    /// <summary>The polynomial with the known values put in, each product having at least one known factor.</summary>
    public static Affine Of(Polynomial polynomial, IReadOnlyDictionary<Symbol, Fraction> known, int sign = 1)
    {
        Affine sum = new(known);
        foreach (Term term in polynomial.Terms)
        {
            var (factor, symbol) = known.ContainsKey(term.First) ? (term.First, term.Second) : (term.Second, term.First);
            sum.Add(sign * Exact(term.Coefficient) * (factor == Symbol.One ? Fraction.One : known[factor]), symbol);
        }

        return sum;
    }

    public static Fraction Exact(Number number)
    {
        if (double.IsInfinity(number.Value))
        {
            return number.Value > 0 ? Fraction.PositiveInfinity : Fraction.NegativeInfinity;
        }

        if (number.Digits is null && number.Value == (int)number.Value)
        {
            return (int)number.Value;
        }

        if (number.IsFraction)
        {
            return Fraction.FromString(number.Digits, System.Globalization.CultureInfo.InvariantCulture);
        }

        var (mantissa, exponent) = number.ToDecimal();
        BigInteger power = BigInteger.Pow(10, Math.Abs(exponent));
        return exponent < 0 ? new Fraction(mantissa, power) : new Fraction(mantissa * power);
    }

    public Affine Add(Fraction coefficient, Symbol symbol)
    {
        if (symbol == Symbol.One)
        {
            Constant += coefficient;
        }
        else if (known.TryGetValue(symbol, out Fraction value))
        {
            Constant += coefficient * value;
        }
        else
        {
            Terms[symbol] = Terms.GetValueOrDefault(symbol, Fraction.Zero) + coefficient;
        }

        return this;
    }
}
