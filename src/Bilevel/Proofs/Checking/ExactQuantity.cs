using System.Numerics;
using Bilevel.Modeling;

namespace Bilevel.Proofs.Checking;

/// <summary>A lower and an upper bound, either of which may be infinite.</summary>
internal readonly record struct Bounds(Rational Lower, Rational Upper)
{
    public static Bounds Free => new(Rational.NegativeInfinity, Rational.PositiveInfinity);

    public bool IsFixed => Lower == Upper;
}

/// <summary>An unknown, called a column; or a row, which is a function of the columns.</summary>
/// <param name="Bounds">What holds at every feasible point.</param>
/// <param name="Form">A row's definition.</param>
/// <param name="Pending">The terms of a leader's row or objective with duals or products, until it has a form.</param>
/// <param name="IsInteger">Whether it is a variable that must be whole.</param>
internal sealed record ExactQuantity(Bounds Bounds, LinearForm? Form = null, Polynomial? Pending = null, bool IsInteger = false)
{
    public bool IsColumn => Form is null && Pending is null;

    public bool IsBinary => IsInteger && Bounds == new Bounds(0, 1);
}

/// <summary>The statement that a quantity has a value.</summary>
internal readonly record struct ExactSide(int Quantity, Rational Value);

/// <summary>Two sides of which at least one holds at every feasible point.</summary>
internal sealed record ExactPair(ExactSide Primal, ExactSide Dual);

/// <summary>A constant plus multiples of columns, each column at most once.</summary>
internal sealed class LinearForm
{
    public LinearForm(Rational constant, IEnumerable<(int Column, Rational Value)> terms)
    {
        (Constant, Terms) = (constant, [.. terms.Where(term => !term.Value.IsZero)]);
        Denominator = Exact.CommonDenominator(Terms.Select(term => term.Value));
        Numerators = Array.ConvertAll(Terms, term => Denominator / term.Value.Denominator * term.Value.Numerator);
        Bits = Numerators.Append(Denominator).Max(whole => whole.GetBitLength());
        ShortTerms = Bits < 32 ? [.. Terms.Select((term, k) => (term.Column, (int)Numerators[k]))] : null;
    }

    public Rational Constant { get; }

    public (int Column, Rational Value)[] Terms { get; }

    public BigInteger Denominator { get; }

    /// <summary>
    /// The terms' values times <see cref="Denominator"/>, since whole numbers add up much faster than fractions.
    /// </summary>
    public BigInteger[] Numerators { get; }

    /// <summary>Neither a numerator nor the denominator is above 2^Bits in size.</summary>
    public long Bits { get; }

    /// <summary>The numerators with their columns, if all fit into 32 bits.</summary>
    public (int Column, int Numerator)[]? ShortTerms { get; }

    public Rational At(Rational[] values)
    {
        var sum = new SumOfMultiples();
        for (int k = 0; k < Terms.Length; k++)
        {
            sum.Add(Numerators[k], values[Terms[k].Column]);
        }

        return Constant + (sum.Total() / Denominator);
    }
}
