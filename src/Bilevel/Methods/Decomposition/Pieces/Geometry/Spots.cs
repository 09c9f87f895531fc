using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Bilevel.Methods;

/// <summary>
/// At least one spot, stored in groups of eight so that a function is evaluated at a whole group at once. The last group is
/// filled up with the first spot.
/// </summary>
internal readonly struct Spots
{
    private const int Width = Kernel.Width;

    // By group, axis and lane.
    private readonly double[] coordinates;

    public Spots(ReadOnlySpan<Spot> spots)
    {
        int padded = Kernel.Padded(spots.Length);
        (Count, coordinates) = (spots.Length, new double[Spot.MostDimensions * padded]);
        for (int index = 0; index < padded; index++)
        {
            int place = PlaceOf(index);
            (coordinates[place], coordinates[place + Width], coordinates[place + (2 * Width)]) = spots[index < Count ? index : 0];
        }
    }

    public int Count { get; }

    public long Bytes => 24 + (sizeof(double) * coordinates.Length);

    public Spot this[int index]
    {
        [MethodImpl(Kernel.Inline)]
        get
        {
            int place = PlaceOf(index);
            return new(coordinates[place], coordinates[place + Width], coordinates[place + (2 * Width)]);
        }
    }

    /// <summary>A function's values at the group that starts with a multiple of eight below the count.</summary>
    [MethodImpl(Kernel.Inline)]
    public Lanes ValuesOf(in Affine function, int first)
    {
        int place = Spot.MostDimensions * first;
        return (Kernel.Load(coordinates, place) * function.Slope.X) + (Kernel.Load(coordinates, place + Width) * function.Slope.Y)
            + ((Kernel.Load(coordinates, place + (2 * Width)) * function.Slope.Z) + Vector512.Create(function.Constant));
    }

    /// <summary>The least and the greatest of a function's values.</summary>
    public (double Least, double Most) RangeOf(in Affine function)
    {
        Lanes least = ValuesOf(function, 0), most = least;
        for (int first = Width; first < Count; first += Width)
        {
            Lanes values = ValuesOf(function, first);
            (least, most) = (Vector512.MinNative(least, values), Vector512.MaxNative(most, values));
        }

        return (Kernel.Least(least), -Kernel.Least(-most));
    }

    /// <summary>Whether all of a function's values are below a level.</summary>
    [MethodImpl(Kernel.Inline)]
    public bool AreBelow(in Affine function, double level)
    {
        int first = 0;
        while (first < Count && Vector512.LessThanAll(ValuesOf(function, first), Vector512.Create(level)))
        {
            first += Width;
        }

        return first >= Count;
    }

    /// <summary>How many of a function's values are below a level.</summary>
    public int CountBelow(in Affine function, double level)
    {
        int below = 0;
        for (int first = 0; first < Count; first += Width)
        {
            ulong lanes = Vector512.LessThan(ValuesOf(function, first), Vector512.Create(level)).ExtractMostSignificantBits();
            below += BitOperations.PopCount(lanes & ((1UL << Math.Min(Count - first, Width)) - 1));
        }

        return below;
    }

    [MethodImpl(Kernel.Inline)]
    private static int PlaceOf(int index) => (Spot.MostDimensions * (index & -Width)) + (index & (Width - 1));
}
