using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bilevel.Numerics;

/// <summary>One entry of a sparse vector.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal record struct NonZero(int Index, double Value);

/// <summary>A vector as a list of its entries, which is used again and again.</summary>
internal sealed class SparseVector(int capacity)
{
    /// <summary>For loops that fill it themselves and then set the count. There is one entry to spare.</summary>
    public NonZero[] Store { get; } = new NonZero[capacity + 1];

    public int Count { get; set; }

    public Span<NonZero> Entries => Store.AsSpan(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index, double value) => Store[Count++] = new(index, value);

    public void Clear() => Count = 0;

    /// <summary>sum += factor * this, where the sum has room for every index.</summary>
    public void AddTo(double[] sum, double factor)
    {
        foreach (ref readonly NonZero entry in Entries)
        {
            sum.At(entry.Index) += factor * entry.Value;
        }
    }

    /// <summary>The value at an index, found by search.</summary>
    public double Find(int index)
    {
        foreach (NonZero entry in Entries)
        {
            if (entry.Index == index)
            {
                return entry.Value;
            }
        }

        return 0;
    }

    public double SquaredLength()
    {
        double sum = 0;
        foreach (NonZero entry in Entries)
        {
            sum += entry.Value * entry.Value;
        }

        return sum;
    }
}
