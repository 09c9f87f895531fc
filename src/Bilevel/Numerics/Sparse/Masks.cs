using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Bilevel.Numerics;

/// <summary>
/// Finds the few entries of long vectors that need attention, for one word of <see cref="Bits"/> at a time. Vectors have
/// padded lengths, and the loops are compiled as those of <see cref="Kernel"/> are.
/// </summary>
internal static class Masks
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>The values that are outside their bounds.</summary>
    [MethodImpl(Hot)]
    public static ulong Outside(int word, double[] values, double[] lower, double[] upper)
    {
        ulong mask = 0;
        for (int j = word * Bits.PerWord, end = End(word, values); j < end; j += Kernel.Width)
        {
            Lanes violation = Vector512.MaxNative(Load(lower, j) - Load(values, j), Load(values, j) - Load(upper, j));
            mask |= Vector512.GreaterThan(violation, Vector512.Create(Tolerance.Primal)).ExtractMostSignificantBits() << j;
        }

        return mask;
    }

    /// <summary>The values that may move the way that lowers the objective.</summary>
    [MethodImpl(Hot)]
    public static ulong Improving(int word, double[] values, double[] lower, double[] upper, double[] reduced)
    {
        ulong mask = 0;
        for (int j = word * Bits.PerWord, end = End(word, values); j < end; j += Kernel.Width)
        {
            Lanes rises = Vector512.LessThan(Load(reduced, j), Vector512.Create(-Tolerance.Dual))
                & Vector512.LessThan(Load(values, j), Load(upper, j));
            Lanes falls = Vector512.GreaterThan(Load(reduced, j), Vector512.Create(Tolerance.Dual))
                & Vector512.GreaterThan(Load(values, j), Load(lower, j));
            mask |= (rises | falls).ExtractMostSignificantBits() << j;
        }

        return mask;
    }

    /// <summary>The values that are not on a bound that their reduced cost allows.</summary>
    [MethodImpl(Hot)]
    public static ulong Unsettled(int word, double[] values, double[] lower, double[] upper, double[] reduced)
    {
        ulong mask = 0;
        for (int j = word * Bits.PerWord, end = End(word, values); j < end; j += Kernel.Width)
        {
            Lanes isLow = Vector512.Equals(Load(values, j), Load(lower, j));
            Lanes isHigh = Vector512.Equals(Load(values, j), Load(upper, j));
            Lanes isSettled =
                (isLow & (isHigh | Vector512.GreaterThanOrEqual(Load(reduced, j), Vector512.Create(-Tolerance.Dual))))
                | (isHigh & Vector512.LessThanOrEqual(Load(reduced, j), Vector512.Create(Tolerance.Dual)));
            mask |= (~isSettled).ExtractMostSignificantBits() << j;
        }

        return mask;
    }

    /// <summary>The entries that differ.</summary>
    [MethodImpl(Hot)]
    public static ulong Different(int word, double[] a, double[] b)
    {
        ulong mask = 0;
        for (int j = word * Bits.PerWord, end = End(word, a); j < end; j += Kernel.Width)
        {
            mask |= (~Vector512.Equals(Load(a, j), Load(b, j))).ExtractMostSignificantBits() << j;
        }

        return mask;
    }

    [MethodImpl(Inline)]
    private static int End(int word, double[] vector) => Math.Min((word + 1) * Bits.PerWord, vector.Length);

    [MethodImpl(Inline)]
    private static Lanes Load(double[] vector, int index) =>
        Vector512.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(vector), (nuint)index);
}
