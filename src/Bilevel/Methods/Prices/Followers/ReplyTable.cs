using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bilevel.Methods;

/// <summary>Some replies of a follower, laid out so that the cheapest at given prices is found eight at a time.</summary>
/// <param name="prices">The prices that the follower pays, in order.</param>
/// <param name="tieBreak">The share of its loss that is added to a reply's cost.</param>
internal sealed class ReplyTable(int[] prices, double tieBreak = 0)
{
    private const int Width = Kernel.Width;

    private readonly List<Reply> replies = [];

    // For each eight replies: their constants, then their slopes for each price in turn.
    private double[] blocks = [];
    private int length;

    public IReadOnlyList<Reply> Replies => replies;

    /// <summary>The effort of one search, as a <see cref="Meter"/> counts it.</summary>
    public int Effort => 25 + (length / Width);

    public void Add(Reply reply)
    {
        int lane = replies.Count % Width, stride = Width * (1 + prices.Length);
        if (lane == 0)
        {
            length += stride;
            Array.Resize(ref blocks, length > blocks.Length ? length + (blocks.Length / 2) : blocks.Length);
            Vector512.Create(double.PositiveInfinity).CopyTo(blocks, length - stride);
        }

        int start = length - stride + lane;
        blocks[start] = reply.Constant + (tieBreak * reply.Loss);
        for (int k = 0; k < reply.Prices.Length; k++)
        {
            blocks[start + (Width * (1 + Array.BinarySearch(prices, reply.Prices[k])))] = reply.Slopes[k];
        }

        replies.Add(reply);
    }

    /// <summary>The cheapest reply at some prices, or null if none costs less than the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public unsafe Reply? Cheapest(double[] x, double limit = double.PositiveInfinity)
    {
        int count = prices.Length;
        double* paid = stackalloc double[count];
        for (int k = 0; k < count; k++)
        {
            paid[k] = x[prices[k]];
        }

        Vector512<double> least = Vector512.Create(limit), places = Vector512.Create(-1.0), here = Vector512<double>.Indices;
        fixed (double* first = blocks)
        {
            for (double* block = first, end = first + length; block < end; here += Vector512.Create((double)Width))
            {
                Vector512<double> costs = Vector512.Load(block);
                block += Width;
                for (int k = 0; k < count; k++, block += Width)
                {
                    costs = Vector512.MultiplyAddEstimate(Vector512.Create(paid[k]), Vector512.Load(block), costs);
                }

                Vector512<double> isLess = Vector512.LessThan(costs, least);
                (least, places) = (Vector512.ConditionalSelect(isLess, costs, least), Vector512.ConditionalSelect(isLess, here, places));
            }
        }

        int best = -1;
        for (uint lanes = (uint)Vector512.LessThan(least, Vector512.Create(limit)).ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
        {
            int lane = (int)uint.TrailingZeroCount(lanes);
            (best, limit) = least[lane] < limit ? ((int)places[lane], least[lane]) : (best, limit);
        }

        return best < 0 ? null : replies[best];
    }
}
