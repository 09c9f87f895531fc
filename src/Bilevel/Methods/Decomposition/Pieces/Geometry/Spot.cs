using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Bilevel.Methods;

/// <summary>A point of a few dimensions.</summary>
/// <param name="Coordinates">From the second lane on, as in an <see cref="Affine"/>. All other lanes are zero.</param>
internal readonly record struct Spot(Lanes Coordinates)
{
    public const int MostDimensions = Kernel.Width - 1;

    public double Length => Math.Sqrt(Dot(this));

    public double this[int axis] => Coordinates[1 + axis];

    public static Spot operator +(Spot a, Spot b) => new(a.Coordinates + b.Coordinates);

    public static Spot operator *(double factor, Spot a) => new(factor * a.Coordinates);

    public static Spot Along(int axis, double length) => new(Lanes.Zero.WithElement(1 + axis, length));

    public double Dot(Spot other) => Vector512.Sum(Coordinates * other.Coordinates);
}
