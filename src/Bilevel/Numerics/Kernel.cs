using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Bilevel.Numerics;

/// <summary>
/// Vector arithmetic, written once for eight lanes, which the runtime maps to one AVX-512 register, two of
/// AVX2 or four of Neon. The first span of a call has a padded length, and no other is shorter. Each loop is compiled
/// for the processor at hand, fully optimised, on its first call.
/// </summary>
internal static unsafe class Kernel
{
    public const int Width = 8;

    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static int Padded(int length) => (length + Width - 1) & -Width;

    public static double[] NewVector(int length) => new double[Padded(length)];

    [MethodImpl(Inline)]
    public static double Least(Lanes lanes)
    {
        Vector256<double> half = Vector256.MinNative(lanes.GetLower(), lanes.GetUpper());
        Vector128<double> quarter = Vector128.MinNative(half.GetLower(), half.GetUpper());
        return double.MinNative(quarter[0], quarter[1]);
    }

    [MethodImpl(Inline)]
    public static Lanes Load(ReadOnlySpan<double> span, int index) =>
        Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(span), (nuint)index);

    [MethodImpl(Inline)]
    public static void Store(Lanes lanes, Span<double> span, int index) =>
        lanes.StoreUnsafe(ref MemoryMarshal.GetReference(span), (nuint)index);

    /// <summary>Whether the second vector starts with the very bits of the first.</summary>
    public static bool AreEqual(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        MemoryMarshal.AsBytes(b).StartsWith(MemoryMarshal.AsBytes(a));

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Lanes sum = Lanes.Zero;
        for (int j = 0; j < a.Length; j += Width)
        {
            sum = Vector512.MultiplyAddEstimate(Load(a, j), Load(b, j), sum);
        }

        return Vector512.Sum(sum);
    }

    /// <summary>The sum of the sizes of the terms of a'b, against which its rounding is judged. No padding is needed.</summary>
    public static double SizeOfDot(double[] a, double[] b) => a.Zip(b, (first, second) => Math.Abs(first * second)).Sum();

    /// <summary>sum += factor * a.</summary>
    [MethodImpl(Hot)]
    public static void Add(Span<double> sum, double factor, ReadOnlySpan<double> a)
    {
        Lanes weight = Vector512.Create(factor);
        for (int j = 0; j < sum.Length; j += Width)
        {
            Store(Vector512.MultiplyAddEstimate(weight, Load(a, j), Load(sum, j)), sum, j);
        }
    }

    /// <summary>target = factor * source, with what rounding left of zeros made zero again.</summary>
    [MethodImpl(Hot)]
    public static void Scale(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        for (int j = 0; j < target.Length; j += Width)
        {
            Store(WithoutNoise(Load(source, j)) * factor, target, j);
        }
    }

    /// <summary>
    /// target = source + the sum of factors[k] * vectors[k], and its squared length. The target may be the source.
    /// </summary>
    [MethodImpl(Hot)]
    public static double Combine(double* target, double* source, nint length, double* factors, double** vectors, nint count)
    {
        // Four sums at a time hide the latency of the additions.
        Lanes squares = Lanes.Zero;
        nint j = 0;
        for (; j + (4 * Width) <= length; j += 4 * Width)
        {
            Lanes a = Vector512.Load(source + j), b = Vector512.Load(source + j + Width);
            Lanes c = Vector512.Load(source + j + (2 * Width)), d = Vector512.Load(source + j + (3 * Width));
            for (nint k = 0; k < count; k++)
            {
                Lanes factor = Vector512.Create(factors[k]);
                double* vector = vectors[k] + j;
                a = Vector512.MultiplyAddEstimate(factor, Vector512.Load(vector), a);
                b = Vector512.MultiplyAddEstimate(factor, Vector512.Load(vector + Width), b);
                c = Vector512.MultiplyAddEstimate(factor, Vector512.Load(vector + (2 * Width)), c);
                d = Vector512.MultiplyAddEstimate(factor, Vector512.Load(vector + (3 * Width)), d);
            }

            a.Store(target + j);
            b.Store(target + j + Width);
            c.Store(target + j + (2 * Width));
            d.Store(target + j + (3 * Width));
            squares += Vector512.MultiplyAddEstimate(a, a, b * b) + Vector512.MultiplyAddEstimate(c, c, d * d);
        }

        for (; j < length; j += Width)
        {
            Lanes sum = Vector512.Load(source + j);
            for (nint k = 0; k < count; k++)
            {
                sum = Vector512.MultiplyAddEstimate(Vector512.Create(factors[k]), Vector512.Load(vectors[k] + j), sum);
            }

            sum.Store(target + j);
            squares += sum * sum;
        }

        return Vector512.Sum(squares);
    }

    /// <summary>weights += factor * column^2.</summary>
    [MethodImpl(Hot)]
    public static void AddSquares(Span<double> weights, double factor, ReadOnlySpan<double> column)
    {
        for (int i = 0; i < weights.Length; i += Width)
        {
            Store(Vector512.MultiplyAddEstimate(Load(column, i) * factor, Load(column, i), Load(weights, i)), weights, i);
        }
    }

    /// <summary>weights = max(weights, factor * row^2).</summary>
    [MethodImpl(Hot)]
    public static void RaiseToSquares(Span<double> weights, double factor, ReadOnlySpan<double> row)
    {
        // Weights only grow; the cap keeps them finite through a long run.
        factor = Math.Min(factor, 1e12);
        for (int j = 0; j < weights.Length; j += Width)
        {
            Store(Vector512.MaxNative(Load(weights, j), Load(row, j) * Load(row, j) * factor), weights, j);
        }
    }

    /// <summary>target = 1 where a &lt; b, and else 0.</summary>
    [MethodImpl(Hot)]
    public static void IsLess(Span<double> target, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        for (int j = 0; j < target.Length; j += Width)
        {
            Store(Vector512.LessThan(Load(a, j), Load(b, j)) & Lanes.One, target, j);
        }
    }

    /// <summary>target = |source|.</summary>
    [MethodImpl(Hot)]
    public static void Abs(Span<double> target, ReadOnlySpan<double> source)
    {
        for (int j = 0; j < target.Length; j += Width)
        {
            Store(Vector512.Abs(Load(source, j)), target, j);
        }
    }

    /// <summary>Sets to zero the entries up to a share of the largest, or of the least size, but none above the cap.</summary>
    [MethodImpl(Hot)]
    public static void Clean(Span<double> vector, double share, double leastSize, double cap)
    {
        Lanes largest = Vector512.Create(leastSize);
        for (int j = 0; j < vector.Length; j += Width)
        {
            largest = Vector512.MaxNative(largest, Vector512.Abs(Load(vector, j)));
        }

        Lanes noise = Vector512.Create(double.MinNative(share * -Least(-largest), cap));
        for (int j = 0; j < vector.Length; j += Width)
        {
            Store(Vector512.AndNot(Load(vector, j), Vector512.LessThanOrEqual(Vector512.Abs(Load(vector, j)), noise)), vector, j);
        }
    }

    /// <summary>As <see cref="Combine"/> in place, and also sizes += the sum of |factors[k] * vectors[k]|.</summary>
    [MethodImpl(Hot)]
    public static void CombineWithSizes(double* sum, double* sizes, nint length, double* factors, double** vectors, nint count)
    {
        // Two pairs of sums are as many as AVX2 has registers for.
        nint j = 0;
        for (; j + (2 * Width) <= length; j += 2 * Width)
        {
            Sum a = new(sum, sizes, j), b = new(sum, sizes, j + Width);
            for (nint k = 0; k < count; k++)
            {
                Lanes factor = Vector512.Create(factors[k]), size = Vector512.Abs(factor);
                double* vector = vectors[k] + j;
                a.Add(factor, size, vector);
                b.Add(factor, size, vector + Width);
            }

            a.Store(sum, sizes, j);
            b.Store(sum, sizes, j + Width);
        }

        for (; j < length; j += Width)
        {
            Sum rest = new(sum, sizes, j);
            for (nint k = 0; k < count; k++)
            {
                rest.Add(Vector512.Create(factors[k]), Vector512.Create(Math.Abs(factors[k])), vectors[k] + j);
            }

            rest.Store(sum, sizes, j);
        }
    }

    [MethodImpl(Inline)]
    private static Lanes WithoutNoise(Lanes lanes) =>
        lanes & Vector512.GreaterThan(Vector512.Abs(lanes), Vector512.Create(Tolerance.Zero));

    // A sum of products, with the sum of their sizes.
    [method: MethodImpl(Inline)]
    private struct Sum(double* sums, double* sizes, nint place)
    {
        private Lanes sum = Vector512.Load(sums + place), size = Vector512.Load(sizes + place);

        [MethodImpl(Inline)]
        public void Add(Lanes factor, Lanes sizeOfFactor, double* vector)
        {
            Lanes entry = Vector512.Load(vector);
            sum = Vector512.MultiplyAddEstimate(factor, entry, sum);
            size = Vector512.MultiplyAddEstimate(sizeOfFactor, Vector512.Abs(entry), size);
        }

        [MethodImpl(Inline)]
        public readonly void Store(double* sums, double* sizes, nint place)
        {
            sum.Store(sums + place);
            size.Store(sizes + place);
        }
    }
}
