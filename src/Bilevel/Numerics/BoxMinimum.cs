using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Bilevel.Numerics;

/// <summary>An entry is a tie up to its own share of its terms, or the least share, unless it is above the largest tie.</summary>
internal readonly record struct TieRule(double[] Shares, double LeastShare, double Largest);

/// <summary>The least of d'z over a box, the magnitudes summed in it, and its error.</summary>
internal readonly record struct BoxMinimum(double Least, double Magnitude, double Error)
{
    /// <summary>
    /// An entry of d that is a tie of its size is set to zero, and adds to the error what it comes to within reach of the near
    /// point; the error is infinite if it may be above the largest tie. Lengths are as in <see cref="Kernel"/>, but the loop has
    /// four lanes, since with eight it would not fit the registers of AVX2.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static BoxMinimum Of(
        Span<double> d, double[] sizes, double[] lower, double[] upper, double[] near, double[] reach, in TieRule ties)
    {
        var (shares, leastShare, largestTie) = (ties.Shares, Vector256.Create(ties.LeastShare), Vector256.Create(ties.Largest));
        Lanes least = Lanes.Zero, magnitude = Lanes.Zero, error = Lanes.Zero, worst = Lanes.Zero;
        for (int j = 0; j < d.Length; j += Lanes.Count)
        {
            Lanes entry = Load(d, j), size = Vector256.Abs(entry), rounding = Load(sizes, j) * Tolerance.Rounding;
            Lanes tie = Vector256.MinNative(Load(sizes, j) * Vector256.MaxNative(Load(shares, j), leastShare), largestTie);
            Lanes isTie = Vector256.LessThanOrEqual(size, Vector256.MaxNative(tie, rounding));
            Lanes bound = Vector256.ConditionalSelect(Vector256.GreaterThan(entry, Lanes.Zero), Load(lower, j), Load(upper, j));
            Lanes part = Vector256.AndNot(entry * bound, isTie);
            Vector256.AndNot(entry, isTie).StoreUnsafe(ref MemoryMarshal.GetReference(d), (nuint)j);
            least += part;
            magnitude += Vector256.Abs(part);
            error += Vector256.ConditionalSelect(
                isTie, (size + rounding) * (Vector256.Abs(Load(near, j)) + Load(reach, j)), rounding * Vector256.Abs(bound));
            worst = Vector256.MaxNative(worst, rounding & isTie);
        }

        bool mayHideCost = Vector256.GreaterThanAny(worst, largestTie);
        return new(Vector256.Sum(least), Vector256.Sum(magnitude), mayHideCost ? double.PositiveInfinity : Vector256.Sum(error));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Load(ReadOnlySpan<double> span, int index) =>
        Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(span), (nuint)index);
}
