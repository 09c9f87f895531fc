using System.Runtime.InteropServices;

namespace Bilevel.Numerics;

/// <summary>
/// Makes numbers exact and remembers them. A network's matrix recurs in each hour, and a decimal of 17 digits takes long to
/// spell and much room to hold.
/// </summary>
internal sealed class KnownRationals
{
    private readonly Dictionary<double, Rational> known = [];

    public Rational Of(Real number)
    {
        if (number.Text is not null || double.IsInteger(number.Value))
        {
            return number.ToRational();
        }

        ref Rational exact = ref CollectionsMarshal.GetValueRefOrAddDefault(known, number.Value, out bool isKnown);
        return isKnown ? exact : exact = number.ToRational();
    }
}
