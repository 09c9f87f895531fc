using System.Numerics;
using System.Runtime.InteropServices;

namespace Bilevel.Numerics;

/// <summary>
/// The coefficients of a linear equation, as whole numbers with no common factor. They stay as short as in Bareiss's
/// elimination, for about one greatest common divisor a row where fractions would take one an entry.
/// </summary>
internal sealed class IntegerRow
{
    /// <param name="terms">Each key at most once.</param>
    public IntegerRow(IEnumerable<(int Key, Rational Value)> terms)
    {
        (int Key, Rational Value)[] present = [.. terms.Where(term => !term.Value.IsZero)];
        BigInteger common = Exact.CommonDenominator(present.Select(term => term.Value));
        Terms = present.ToDictionary(term => term.Key, term => common / term.Value.Denominator * term.Value.Numerator);
        Reduce();
    }

    /// <summary>The coefficients that are not zero.</summary>
    public Dictionary<int, BigInteger> Terms { get; }

    /// <summary>Combines this row with another so that a key of the other leaves it.</summary>
    public void Eliminate(int key, IntegerRow pivot)
    {
        if (!Terms.TryGetValue(key, out BigInteger own))
        {
            return;
        }

        BigInteger shared = BigInteger.GreatestCommonDivisor(own, pivot.Terms[key]);
        var (scale, factor) = (pivot.Terms[key] / shared, own / shared);
        Change(value => value * scale);
        foreach (var (other, value) in pivot.Terms)
        {
            if ((CollectionsMarshal.GetValueRefOrAddDefault(Terms, other, out _) -= factor * value).IsZero)
            {
                Terms.Remove(other);
            }
        }

        Reduce();
    }

    private void Reduce()
    {
        BigInteger content = 0;
        foreach (BigInteger value in Terms.Values)
        {
            content = BigInteger.GreatestCommonDivisor(content, value);
            if (content.IsOne)
            {
                return;
            }
        }

        Change(value => value / content);
    }

    private void Change(Func<BigInteger, BigInteger> change)
    {
        foreach (var (key, value) in Terms)
        {
            CollectionsMarshal.GetValueRefOrNullRef(Terms, key) = change(value);
        }
    }
}
