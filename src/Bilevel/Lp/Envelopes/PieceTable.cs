using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bilevel.Lp;

/// <summary>Some pieces of an envelope, laid out so that the least at a point is found eight at a time.</summary>
/// <param name="columns">Those that the pieces may depend on, in order.</param>
internal sealed class PieceTable(int[] columns)
{
    private const int Width = Kernel.Width;

    private readonly List<AffineFunction> pieces = [];

    // For each eight pieces: their constants, then their slopes for each column in turn.
    private double[] blocks = [];
    private int length;

    public int Count => pieces.Count;

    /// <summary>The effort of one search, as a <see cref="Meter"/> counts it.</summary>
    public int Effort => 25 + (length / Width);

    public void Add(AffineFunction piece)
    {
        int lane = pieces.Count % Width, stride = Width * (1 + columns.Length);
        if (lane == 0)
        {
            length += stride;
            Array.Resize(ref blocks, length > blocks.Length ? length + (blocks.Length / 2) : blocks.Length);
            Vector512.Create(double.PositiveInfinity).CopyTo(blocks, length - stride);
        }

        int start = length - stride + lane;
        blocks[start] = piece.Constant;
        for (int k = 0; k < piece.Columns.Length; k++)
        {
            blocks[start + (Width * (1 + Array.BinarySearch(columns, piece.Columns[k])))] = piece.Slopes[k];
        }

        pieces.Add(piece);
    }

    /// <summary>The least piece at a point, or null if none is below the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public unsafe AffineFunction? Least(double[] x, double limit)
    {
        int count = columns.Length, best = -1;
        double* lanes = stackalloc double[Width + count];
        double* point = lanes + Width;
        for (int k = 0; k < count; k++)
        {
            point[k] = x[columns[k]];
        }

        fixed (double* first = blocks)
        {
            double* block = first, end = first + length;
            for (int place = 0; block < end; place += Width)
            {
                Vector512<double> values = Vector512.Load(block);
                block += Width;
                for (int k = 0; k < count; k++, block += Width)
                {
                    values = Vector512.MultiplyAddEstimate(Vector512.Create(point[k]), Vector512.Load(block), values);
                }

                values.Store(lanes);
                ulong below = Vector512.LessThan(values, Vector512.Create(limit)).ExtractMostSignificantBits();
                for (; below != 0; below &= below - 1)
                {
                    int lane = (int)ulong.TrailingZeroCount(below);
                    (best, limit) = lanes[lane] < limit ? (place + lane, lanes[lane]) : (best, limit);
                }
            }
        }

        return best < 0 ? null : pieces[best];
    }
}
