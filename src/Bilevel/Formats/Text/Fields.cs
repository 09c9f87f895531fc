using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Bilevel.Formats;

/// <summary>The fields of one line, without a string for each.</summary>
internal readonly ref struct Fields
{
    private readonly ReadOnlySpan<char> line;
    private readonly Span<Range> ranges;

    /// <summary>Takes the given parts of a line as its fields.</summary>
    public Fields(ReadOnlySpan<char> line, Span<Range> ranges)
    {
        this.line = line;
        this.ranges = ranges;
    }

    public int Count => ranges.Length;

    public ReadOnlySpan<char> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => line[ranges[index].Start.Value..ranges[index].End.Value];
    }

    /// <summary>Splits at blanks, into as many fields as there is room for.</summary>
    public static Fields Split(ReadOnlySpan<char> line, Span<Range> room)
    {
        int count = 0;
        if (LettersOf(line) is ulong letters)
        {
            ulong starts = letters & ~(letters << 1), ends = ~letters & (letters << 1);
            while (count < room.Length && starts != 0)
            {
                room[count++] = Bits.TakeLeast(0, ref starts)..Bits.TakeLeast(0, ref ends);
            }

            return new(line, room[..count]);
        }

        int position = 0;
        while (count < room.Length && Next(line, ref position) is { IsEmpty: false } field)
        {
            room[count++] = (position - field.Length)..position;
        }

        return new(line, room[..count]);
    }

    /// <summary>The first field from the position on, which moves past it; empty at the end of the line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Next(ReadOnlySpan<char> line, scoped ref int position)
    {
        int start = position;
        while (start < line.Length && Characters.IsBlank(line[start]))
        {
            start++;
        }

        int end = start;
        while (end < line.Length && !Characters.IsBlank(line[end]))
        {
            end++;
        }

        position = end;
        return line[start..end];
    }

    public Fields Take(int count) => new(line, ranges[..count]);

    // A bit for each character that is no space, if the line is of a usual length and all printable ASCII. Such a line is split
    // without a branch for each character.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong? LettersOf(ReadOnlySpan<char> line)
    {
        const int Width = 8;
        if (line.Length is < Width or >= Bits.PerWord)
        {
            return null;
        }

        ref ushort first = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<char, ushort>(line));
        Vector128<ushort> largest = default;
        ulong letters = 0;
        for (int next = 0; next < line.Length; next += Width)
        {
            int start = Math.Min(next, line.Length - Width);
            Vector128<ushort> codes = Vector128.LoadUnsafe(ref first, (nuint)start) - Vector128.Create((ushort)' ');
            largest = Vector128.Max(largest, codes);
            letters |= (ulong)Vector128.GreaterThan(codes, default).ExtractMostSignificantBits() << start;
        }

        return Vector128.LessThanOrEqualAll(largest, Vector128.Create((ushort)('~' - ' '))) ? letters : null;
    }
}
