namespace Bilevel.Formats;

/// <summary>The fields of fixed MPS, which are known by their columns and so may hold spaces.</summary>
internal static class FixedColumns
{
    // The start and end of each field. Punched cards had a serial number after the last, empty one.
    private static readonly (int Start, int End)[] Places = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61), (72, 72)];

    /// <summary>The fields that are not blank, up to a comment.</summary>
    public static Fields Split(ReadOnlySpan<char> line, Span<Range> room, TextSource source)
    {
        int count = 0;
        int done = 0;
        foreach (var place in Places)
        {
            if (count >= 2 && line[done..].TrimStart() is ['$', ..])
            {
                break;
            }

            var (start, end) = (Math.Min(place.Start, line.Length), Math.Min(place.End, line.Length));
            if (!line[done..start].IsWhiteSpace() || (start < end && line[end..] is [not ' ', ..]))
            {
                throw source.Error("The line is off the fixed columns, which names with spaces need.", "Align it.");
            }

            ReadOnlySpan<char> field = line[start..end];
            if (!field.IsWhiteSpace())
            {
                room[count++] = (end - field.TrimStart().Length)..(start + field.TrimEnd().Length);
            }

            if (field.Trim().Contains(' '))
            {
                source.WarnOnce("spaces", $"{Characters.Quote(field.Trim())} was read as one name, by the fixed columns.");
            }

            done = end;
        }

        return new(line, room[..count]);
    }
}
