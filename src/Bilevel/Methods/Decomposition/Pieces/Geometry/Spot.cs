namespace Bilevel.Methods;

/// <summary>A point of at most three dimensions. Those that are not used stay zero.</summary>
internal readonly record struct Spot(double X, double Y, double Z)
{
    public const int MostDimensions = 3;

    public double Length => Math.Sqrt(Dot(this));

    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static Spot operator +(Spot a, Spot b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Spot operator *(double factor, Spot a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static Spot Along(int axis, double length) =>
        new(axis == 0 ? length : 0, axis == 1 ? length : 0, axis == 2 ? length : 0);

    public double Dot(Spot other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);
}
