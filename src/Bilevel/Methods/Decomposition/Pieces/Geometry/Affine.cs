namespace Bilevel.Methods;

/// <summary>An affine function of a <see cref="Spot"/>.</summary>
internal readonly record struct Affine(double Constant, Spot Slope)
{
    /// <summary>The most that its size can be in the unit cube.</summary>
    public double Size => Math.Abs(Constant) + Math.Abs(Slope.X) + Math.Abs(Slope.Y) + Math.Abs(Slope.Z);

    /// <summary>The same zeros and signs, with the distance from the zeros as its size.</summary>
    public Affine Normalised() => Slope == default ? this : 1 / Slope.Length * this;

    public static Affine operator +(Affine a, Affine b) => new(a.Constant + b.Constant, a.Slope + b.Slope);

    public static Affine operator +(Affine a, double constant) => new(a.Constant + constant, a.Slope);

    public static Affine operator -(Affine a, Affine b) => a + (-1 * b);

    public static Affine operator *(double factor, Affine a) => new(factor * a.Constant, factor * a.Slope);

    public double At(Spot spot) => Constant + Slope.Dot(spot);
}
