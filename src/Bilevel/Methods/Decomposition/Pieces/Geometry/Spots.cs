using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Bilevel.Methods;

/// <summary>
/// At least one spot, stored in groups of eight so that a function is evaluated at a whole group at once. The last group is
/// filled up with the first spot. What is made from it by adding or removing takes over its storage.
/// </summary>
internal readonly struct Spots
{
    private const int Width = Kernel.Width;

    // By group, axis and lane.
    private readonly double[] coordinates;

    private Spots(int dimensions, int count, double[] coordinates) =>
        (Dimensions, Count, this.coordinates) = (dimensions, count, coordinates);

    public int Dimensions { get; }

    public int Count { get; }

    public long Bytes => 24 + (sizeof(double) * coordinates.Length);

    public Spot this[int index]
    {
        get
        {
            Span<double> lanes = stackalloc double[Width];
            for (int axis = 0, place = PlaceOf(index); axis < Dimensions; axis++, place += Width)
            {
                lanes[1 + axis] = coordinates[place];
            }

            return new(Kernel.Load(lanes, 0));
        }
    }

    /// <summary>Those of the unit cube. The bits of a corner's number are its coordinates.</summary>
    public static Spots Corners(int dimensions)
    {
        var corners = new Spots(dimensions, 1 << dimensions, new double[dimensions * Kernel.Padded(1 << dimensions)]);
        for (int corner = 0; corner < corners.Count; corner++)
        {
            for (int axis = 0; axis < dimensions; axis++)
            {
                corners.coordinates[corners.PlaceOf(corner) + (axis * Width)] = (corner >> axis) & 1;
            }
        }

        return corners;
    }

    /// <param name="room">For how many spots.</param>
    public Spots Copy(int room)
    {
        double[] own = new double[Dimensions * Kernel.Padded(room)];
        coordinates.AsSpan(0, Dimensions * Kernel.Padded(Count)).CopyTo(own);
        return new(Dimensions, Count, own);
    }

    /// <summary>Adds a spot some share of the way from one to another. Only <see cref="Without"/> fills up its group.</summary>
    [MethodImpl(Kernel.Inline)]
    public Spots Append(int from, int to, double share)
    {
        var (start, end, place) = (PlaceOf(from), PlaceOf(to), PlaceOf(Count));
        for (int shift = 0; shift < Dimensions * Width; shift += Width)
        {
            coordinates[place + shift] = ((1 - share) * coordinates[start + shift]) + (share * coordinates[end + shift]);
        }

        return new(Dimensions, Count + 1, coordinates);
    }

    /// <summary>Removes some spots, which are in order. From the last of them down, each is replaced by the last spot.</summary>
    public Spots Without(ReadOnlySpan<int> removed)
    {
        int count = Count;
        for (int index = removed.Length - 1; index >= 0; index--)
        {
            Move(--count, removed[index]);
        }

        for (int index = count; index < Kernel.Padded(count); index++)
        {
            Move(0, index);
        }

        return new(Dimensions, count, coordinates);
    }

    /// <summary>The sum of the differences between the coordinates of two.</summary>
    public double Distance(int one, int other)
    {
        var (first, second, sum) = (PlaceOf(one), PlaceOf(other), 0.0);
        for (int shift = 0; shift < Dimensions * Width; shift += Width)
        {
            sum += Math.Abs(coordinates[first + shift] - coordinates[second + shift]);
        }

        return sum;
    }

    /// <summary>A function's values at the group that starts with a multiple of eight below the count.</summary>
    [MethodImpl(Kernel.Inline)]
    public Lanes ValuesOf(in Affine function, int first)
    {
        ref double terms = ref Unsafe.As<Affine, double>(ref Unsafe.AsRef(in function));
        Lanes values = Vector512.Create(terms);
        for (int axis = 0, place = Dimensions * first; axis < Dimensions; axis++, place += Width)
        {
            values += Kernel.Load(coordinates, place) * Unsafe.Add(ref terms, 1 + axis);
        }

        return values;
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
            below += BitOperations.PopCount(LanesBelow(ValuesOf(function, first), first, level));
        }

        return below;
    }

    /// <summary>A bit for each spot of a group whose value is below a level.</summary>
    [MethodImpl(Kernel.Inline)]
    public ulong LanesBelow(Lanes values, int first, double level) =>
        Vector512.LessThan(values, Vector512.Create(level)).ExtractMostSignificantBits()
            & ((1UL << Math.Min(Count - first, Width)) - 1);

    [MethodImpl(Kernel.Inline)]
    private void Move(int from, int to)
    {
        var (source, target) = (PlaceOf(from), PlaceOf(to));
        for (int shift = 0; shift < Dimensions * Width; shift += Width)
        {
            coordinates[target + shift] = coordinates[source + shift];
        }
    }

    [MethodImpl(Kernel.Inline)]
    private int PlaceOf(int index) => (Dimensions * (index & -Width)) + (index & (Width - 1));
}
