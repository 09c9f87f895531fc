namespace Bilevel.Methods;

/// <summary>An affine function of a <see cref="Spot"/>.</summary>
internal readonly record struct Affine(double Constant, Spot Slope)
{
    /// <summary>The most that its size can be in the unit cube.</summary>
    public double Size => Math.Abs(Constant) + Math.Abs(Slope.X) + Math.Abs(Slope.Y) + Math.Abs(Slope.Z);

    /// <summary>The same zeros and signs, with the distance from the zeros as its size.</summary>
    public Affine Normalised() => Slope == default ? this : 1 / Math.Sqrt(Slope.Dot(Slope)) * this;

    public static Affine operator +(Affine a, Affine b) => new(a.Constant + b.Constant, a.Slope + b.Slope);

    public static Affine operator +(Affine a, double constant) => new(a.Constant + constant, a.Slope);

    public static Affine operator -(Affine a, Affine b) => a + (-1 * b);

    public static Affine operator *(double factor, Affine a) => new(factor * a.Constant, factor * a.Slope);

    public double At(Spot spot) => Constant + Slope.Dot(spot);

    /// <summary>Its least and its greatest value at some spots.</summary>
    public (double Least, double Most) RangeOver(Spot[] spots)
    {
        var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (ref readonly Spot spot in spots.AsSpan())
        {
            double value = At(spot);
            (least, most) = (double.MinNative(least, value), double.MaxNative(most, value));
        }

        return (least, most);
    }
}
