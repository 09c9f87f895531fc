using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Bilevel.Numerics;

/// <summary>
/// <see cref="Kernel.Combine"/> for four rows at once, as the inner block of a matrix product (Goto and van de Geijn 2008). One
/// row needs a load for each multiplication, and waits for the cache. Four share each load.
/// </summary>
internal static unsafe class RowGroup
{
    public const int Size = 4;

    private const int Width = Kernel.Width;

    /// <summary>
    /// targets[i] = sources[i] + the sum of factors[4k + i] * vectors[k], and squares[i] is its squared length. A target may be
    /// its source.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Combine(
        double** targets, double** sources, nint length, double* factors, double** vectors, nint count, double* squares)
    {
        Four lengths = default;
        nint j = 0;

        // Only AVX-512 has the registers for twelve sums.
        for (; Vector512.IsHardwareAccelerated && j + (3 * Width) <= length; j += 3 * Width)
        {
            Four a = new(sources, j), b = new(sources, j + Width), c = new(sources, j + (2 * Width));
            for (nint k = 0; k < count; k++)
            {
                Four factor = new(factors + (Size * k));
                double* vector = vectors[k] + j;
                a.Add(factor, Vector512.Load(vector));
                b.Add(factor, Vector512.Load(vector + Width));
                c.Add(factor, Vector512.Load(vector + (2 * Width)));
            }

            a.Store(targets, j, ref lengths);
            b.Store(targets, j + Width, ref lengths);
            c.Store(targets, j + (2 * Width), ref lengths);
        }

        for (; j < length; j += Width)
        {
            Four sums = new(sources, j);
            for (nint k = 0; k < count; k++)
            {
                sums.Add(new(factors + (Size * k)), Vector512.Load(vectors[k] + j));
            }

            sums.Store(targets, j, ref lengths);
        }

        lengths.StoreSums(squares);
    }

    // One vector for each row.
    private struct Four
    {
        private Lanes a, b, c, d;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Four(double** rows, nint place)
        {
            a = Vector512.Load(rows[0] + place);
            b = Vector512.Load(rows[1] + place);
            c = Vector512.Load(rows[2] + place);
            d = Vector512.Load(rows[3] + place);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Four(double* numbers)
        {
            a = Vector512.Create(numbers[0]);
            b = Vector512.Create(numbers[1]);
            c = Vector512.Create(numbers[2]);
            d = Vector512.Create(numbers[3]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Four factor, Lanes vector)
        {
            a = Vector512.MultiplyAddEstimate(factor.a, vector, a);
            b = Vector512.MultiplyAddEstimate(factor.b, vector, b);
            c = Vector512.MultiplyAddEstimate(factor.c, vector, c);
            d = Vector512.MultiplyAddEstimate(factor.d, vector, d);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(double** rows, nint place, ref Four squares)
        {
            a.Store(rows[0] + place);
            b.Store(rows[1] + place);
            c.Store(rows[2] + place);
            d.Store(rows[3] + place);
            squares.a = Vector512.MultiplyAddEstimate(a, a, squares.a);
            squares.b = Vector512.MultiplyAddEstimate(b, b, squares.b);
            squares.c = Vector512.MultiplyAddEstimate(c, c, squares.c);
            squares.d = Vector512.MultiplyAddEstimate(d, d, squares.d);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void StoreSums(double* sums) =>
            (sums[0], sums[1], sums[2], sums[3]) = (Vector512.Sum(a), Vector512.Sum(b), Vector512.Sum(c), Vector512.Sum(d));
    }
}
