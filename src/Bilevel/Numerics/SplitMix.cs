namespace Bilevel.Numerics;

/// <summary>SplitMix64 (Steele, Lea and Flood 2014). Unlike <see cref="Random"/>, its sequences can never change.</summary>
internal sealed class SplitMix(long seed)
{
    private ulong state = (ulong)seed;

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble()
    {
        ulong bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return Math.ScaleB((bits ^ (bits >> 31)) >> 11, -53);
    }

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    public double NextNormal()
    {
        while (true)
        {
            var (a, b) = ((2 * NextDouble()) - 1, (2 * NextDouble()) - 1);
            if ((a * a) + (b * b) is > 0 and < 1 and double square)
            {
                return a * Math.Sqrt(-2 * Log(square) / square);
            }
        }
    }

    // The last bit of Math.Log depends on the platform, while IEEE 754 fixes that of each operation here.
    // With value = m 2^e, m in [1/2, 1) and t = (m - 1) / (m + 1), the logarithm is e ln 2 + 2 (t + t^3/3 + t^5/5 + ...).
    private static double Log(double value)
    {
        const double LogOfTwo = 0.6931471805599453;
        int exponent = Math.ILogB(value) + 1;
        double mantissa = Math.ScaleB(value, -exponent), t = (mantissa - 1) / (mantissa + 1), series = 0;
        for (int power = 35; power >= 1; power -= 2)
        {
            series = (series * t * t) + (1.0 / power);
        }

        return (exponent * LogOfTwo) + (2 * t * series);
    }
}
