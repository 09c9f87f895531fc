using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Bilevel.Methods;

/// <summary>An affine function of a <see cref="Spot"/>.</summary>
/// <param name="Terms">Its constant, and then its slope along each axis.</param>
internal readonly record struct Affine(Lanes Terms)
{
    public Affine(double constant, Spot slope)
        : this(slope.Coordinates.WithElement(0, constant))
    {
    }

    public double Constant => Terms[0];

    public Spot Slope => new(Terms.WithElement(0, 0));

    /// <summary>The most that its size can be in the unit cube.</summary>
    public double Size => Vector512.Sum(Vector512.Abs(Terms));

    /// <summary>The same zeros and signs, with the distance from the zeros as its size.</summary>
    public Affine Normalised() => Slope.Length is > 0 and var length ? 1 / length * this : this;

    public static Affine operator +(Affine a, Affine b) => new(a.Terms + b.Terms);

    public static Affine operator +(Affine a, double constant) => a + new Affine(constant, default);

    public static Affine operator -(Affine a, Affine b) => new(a.Terms - b.Terms);

    public static Affine operator *(double factor, Affine a) => new(factor * a.Terms);

    [MethodImpl(Kernel.Inline)]
    public double At(Spot spot) => Constant + Slope.Dot(spot);
}
