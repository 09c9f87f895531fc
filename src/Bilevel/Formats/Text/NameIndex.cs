using System.Runtime.CompilerServices;

namespace Bilevel.Formats;

/// <summary>
/// Numbers names in order, and finds them again without making a string.
/// <para>
/// In a large file the lookups are most of the reading, and each takes as long as its cache misses. A dictionary has three: the
/// bucket, the entry and the string. Here a name of up to 12 ASCII characters lies in its slot, so it has one.
/// </para>
/// </summary>
internal sealed class NameIndex
{
    private const int LongestPacked = 12;

    // No packed name has this tail, since its characters have seven bits.
    private const uint NotPacked = uint.MaxValue;

    // Unknown to whoever writes the file, so that no names can be made to collide.
    private static readonly ulong Multiplier = ((ulong)Random.Shared.NextInt64() << 1) | 1;

    private readonly List<string> names = [];
    private Slot[] slots = new Slot[16];

    public IReadOnlyList<string> Names => names;

    /// <summary>Adds a name that is not taken, and gives its number.</summary>
    public int Add(string name)
    {
        if (2 * names.Count >= slots.Length)
        {
            (Slot[] old, slots) = (slots, new Slot[2 * slots.Length]);
            Array.ForEach(old, Place);
        }

        names.Add(name);
        var (head, tail) = Pack(name);
        Place(new(head, tail, names.Count));
        return names.Count - 1;
    }

    /// <summary>The name's number, or -1.</summary>
    public int IndexOf(ReadOnlySpan<char> name)
    {
        var (head, tail) = Pack(name);
        for (int place = Home(head, tail); ; place = (place + 1) & (slots.Length - 1))
        {
            Slot slot = slots[place];
            if (slot.Count == 0
                || (slot.Head == head && slot.Tail == tail && (tail != NotPacked || name.SequenceEqual(names[slot.Count - 1]))))
            {
                return slot.Count - 1;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Head, uint Tail) Pack(ReadOnlySpan<char> name)
    {
        ulong head = 0, tail = 0;
        bool fits = name.Length <= LongestPacked;
        for (int k = 0; k < name.Length && fits; k++)
        {
            fits = name[k] is > '\0' and < '\u0080';
            (head, tail) = ((head << 8) | name[k], (tail << 8) | (head >> 56));
        }

        return fits ? (head, (uint)tail) : ((uint)string.GetHashCode(name), NotPacked);
    }

    private int Home(ulong head, uint tail)
    {
        ulong mixed = (head + (tail * Multiplier)) * Multiplier;
        return (int)(((mixed ^ (mixed >> 32)) * Multiplier) >> 33) & (slots.Length - 1);
    }

    private void Place(Slot slot)
    {
        if (slot.Count > 0)
        {
            int place = Home(slot.Head, slot.Tail);
            while (slots[place].Count > 0)
            {
                place = (place + 1) & (slots.Length - 1);
            }

            slots[place] = slot;
        }
    }

    // The count is that of the names up to this one, so it is 0 in an empty slot.
    private readonly record struct Slot(ulong Head, uint Tail, int Count);
}
