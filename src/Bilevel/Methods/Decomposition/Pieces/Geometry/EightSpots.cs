using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Bilevel.Methods;

/// <summary>The first eight of some spots, one in each lane. If there are fewer, the last is repeated.</summary>
internal readonly struct EightSpots
{
    private readonly Lanes x, y, z;

    public EightSpots(ReadOnlySpan<Spot> spots)
    {
        Span<double> xs = stackalloc double[Lanes.Count], ys = stackalloc double[Lanes.Count], zs = stackalloc double[Lanes.Count];
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            (xs[lane], ys[lane], zs[lane]) = spots[Math.Min(lane, spots.Length - 1)];
        }

        (x, y, z) = (Kernel.Load(xs, 0), Kernel.Load(ys, 0), Kernel.Load(zs, 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes ValuesOf(in Affine function) =>
        (x * function.Slope.X) + (y * function.Slope.Y) + (z * function.Slope.Z) + Vector512.Create(function.Constant);
}
