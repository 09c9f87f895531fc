using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bilevel.Numerics;

/// <summary>
/// Sparse vectors in one pool, any of which may grow and shrink. One that outgrows its room moves to the end of the pool and
/// gets twice as much.
/// </summary>
internal sealed class SparseLists(int count)
{
    private readonly Extent[] extents = new Extent[count];
    private NonZero[] pool = new NonZero[16];
    private int used;

    /// <summary>The lists that have had room since the last <see cref="Clear"/>. All others are empty.</summary>
    public Bits Occupied { get; } = new(count);

    public long Bytes => 12L * (extents.Length + pool.Length);

    /// <summary>A list's entries, which hold until any list grows.</summary>
    public Span<NonZero> this[int list]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref Extent extent = ref extents.At(list);
            return MemoryMarshal.CreateSpan(ref pool.At(extent.Start), extent.Length);
        }
    }

    public void Clear()
    {
        Array.Clear(extents);
        Occupied.Clear();
        used = 0;
    }

    /// <summary>Makes room for so many entries in a list.</summary>
    public void Reserve(int list, int room)
    {
        ref Extent extent = ref extents[list];
        if (room <= extent.Room)
        {
            return;
        }

        if (used + room >= pool.Length)
        {
            Array.Resize(ref pool, (used + room) * 3 / 2);
        }

        for (int k = 0; k < extent.Length; k++)
        {
            pool[used + k] = pool[extent.Start + k];
        }

        (extent.Start, extent.Room) = (used, room);
        used += room;
        Occupied.Add(list);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int list, int index, double value)
    {
        ref Extent extent = ref extents[list];
        if (extent.Length == extent.Room)
        {
            Reserve(list, (2 * extent.Length) + 2);
        }

        pool.At(extent.Start + extent.Length++) = new(index, value);
    }

    /// <summary>Takes out the entry with an index, which must be there, and puts the last in its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Remove(int list, int index)
    {
        Span<NonZero> entries = this[list];
        int place = entries.Length - 1;
        while (entries[place].Index != index)
        {
            place--;
        }

        double value = entries[place].Value;
        entries[place] = entries[^1];
        extents[list].Length--;
        return value;
    }

    public void Empty(int list) => extents[list].Length = 0;

    private record struct Extent(int Start, int Length, int Room);
}
