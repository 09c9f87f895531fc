using System.Numerics;
using System.Runtime.InteropServices;

namespace Bilevel.Numerics;

/// <summary>An <see cref="ExactSum"/> of whole multiples of finite values, which adds short terms in machine words.</summary>
internal sealed class SumOfMultiples
{
    // By denominator, the terms whose three numbers are machine words. Each has under 95 bits, so no sum of them overflows.
    private readonly Dictionary<int, Int128> shortTerms = [];

    private ExactSum longTerms = new(0);

    public Rational Total()
    {
        ExactSum total = longTerms;
        foreach (var (below, above) in shortTerms)
        {
            total.Add((BigInteger)above, new(1, below));
        }

        return total.Value;
    }

    public void Add<T>(T factor, Rational value)
        where T : IBinaryInteger<T>
    {
        if (value.IsZero)
        {
            return;
        }

        if (factor.GetShortestBitLength() < 64 && value.Numerator.GetBitLength() < 32 && value.Denominator.GetBitLength() < 32)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(shortTerms, (int)value.Denominator, out _) +=
                Math.BigMul(long.CreateChecked(factor), (long)value.Numerator);
        }
        else
        {
            longTerms.Add(BigInteger.CreateChecked(factor), value);
        }
    }
}
