using System.Runtime.CompilerServices;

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

    public ReadOnlySpan<char> this[int index] => line[ranges[index]];

    /// <summary>Splits at blanks, into as many fields as there is room for.</summary>
    public static Fields Split(ReadOnlySpan<char> line, Span<Range> room)
    {
        int count = 0;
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
}
