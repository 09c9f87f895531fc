namespace Bilevel.Modeling;

/// <summary>SplitMix64 (Steele, Lea and Flood 2014). Unlike <see cref="Random"/>, its sequence for a seed can never change.</summary>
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
}
