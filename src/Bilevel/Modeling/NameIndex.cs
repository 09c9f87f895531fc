using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bilevel.Modeling;

/// <summary>
/// Numbers names in order, and finds them again without making a string.
/// <para>
/// In a large file each lookup takes as long as its cache misses. A dictionary has three: the bucket, the entry and the string.
/// Here a name of up to 12 ASCII characters lies in its slot, so it has one. Lookups in a tight loop wait for theirs together.
/// Names mostly come in order, so those that differ only in their last character are neighbours, and share their misses.
/// </para>
/// </summary>
internal sealed class NameIndex
{
    private const int LongestPacked = 12;

    // Where the last character starts in a tail.
    private const int LastCharacter = 21;

    // From a taken slot to the next that is tried: odd, and past a run of ten names.
    private const uint Step = 11;

    // No packed name has this tail, since that holds the name's length.
    private const uint NotPacked = uint.MaxValue;

    // Unknown to whoever writes the file, so that no names can be made to collide.
    private static readonly ulong Multiplier = ((ulong)Random.Shared.NextInt64() << 1) | 1;

    private readonly List<string> names = [];
    private Slot[] slots = new Slot[16];

    public IReadOnlyList<string> Names => names;

    /// <summary>Gives a name the next number, unless it has one.</summary>
    public bool TryAdd(string name)
    {
        if (2 * names.Count >= slots.Length)
        {
            Reserve(2 * names.Count);
        }

        var (head, tail) = Pack(name);
        ref Slot slot = ref Find(head, tail, name);
        if (slot.Count > 0)
        {
            return false;
        }

        names.Add(name);
        slot = new(head, tail, names.Count);
        return true;
    }

    /// <summary>Makes room for so many names in all.</summary>
    public void Reserve(int count)
    {
        if (2 * count > slots.Length)
        {
            names.EnsureCapacity(count);
            (Slot[] old, slots) = (slots, new Slot[BitOperations.RoundUpToPowerOf2(2 * (uint)count)]);
            foreach (Slot slot in old)
            {
                if (slot.Count > 0)
                {
                    Find(slot.Head, slot.Tail, slot.Tail == NotPacked ? names[slot.Count - 1] : default) = slot;
                }
            }
        }
    }

    /// <summary>The name's number, or -1.</summary>
    public int IndexOf(ReadOnlySpan<char> name)
    {
        var (head, tail) = Pack(name);
        return Find(head, tail, name).Count - 1;
    }

    // The first, middle and last four characters cover the name. They are read as words, with no branch on its length.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Head, uint Tail) Pack(ReadOnlySpan<char> name)
    {
        const ulong BeyondAscii = 0xff80_ff80_ff80_ff80;
        const int Word = sizeof(ulong) / sizeof(char);
        var (first, middle, last) = name.Length switch
        {
            0 => (0UL, 0UL, 0UL),
            < Word => (name[0], name[name.Length / 2], name[^1]),
            <= LongestPacked => (WordOf(name), WordOf(name[((name.Length - Word) / 2)..]), WordOf(name[^Word..])),
            _ => (BeyondAscii, 0UL, 0UL),
        };
        if (((first | middle | last) & BeyondAscii) != 0)
        {
            return ((uint)string.GetHashCode(name), NotPacked);
        }

        // Seven bits for each of the last four characters leave four for the length.
        ulong pairs = (last | (last >> 9)) & 0x3fff_0000_3fff;
        return (first | (middle << 8), (uint)(pairs | (pairs >> 18)) | ((uint)name.Length << 28));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WordOf(ReadOnlySpan<char> text) => MemoryMarshal.Read<ulong>(MemoryMarshal.AsBytes(text));

    // The slot that holds the name, or else the empty one where it belongs.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Slot Find(ulong head, uint tail, ReadOnlySpan<char> name)
    {
        ulong mixed = (head + ((tail & ~(0x7fU << LastCharacter)) * Multiplier)) * Multiplier;
        for (uint place = (uint)(((mixed ^ (mixed >> 32)) * Multiplier) >> 33) + (tail >> LastCharacter); ; place += Step)
        {
            ref Slot slot = ref slots[place & (slots.Length - 1)];
            if (slot.Count == 0
                || (slot.Head == head && slot.Tail == tail && (tail != NotPacked || name.SequenceEqual(names[slot.Count - 1]))))
            {
                return ref slot;
            }
        }
    }

    // The count is that of the names up to this one, so it is 0 in an empty slot.
    private readonly record struct Slot(ulong Head, uint Tail, int Count);
}
