namespace Bilevel.Formats;

/// <summary>Reads a point from lines of <c>name value</c> or <c>name = value</c>, where a name may be <c>dual(row)</c>.</summary>
internal static class PointListReader
{
    /// <summary>Reads the given line, which the source gave last, and the rest.</summary>
    public static ClaimedPoint Read(ReadOnlySpan<char> line, TextSource source)
    {
        var values = new PlacedNumbers(source.Name);
        var duals = new PlacedNumbers(source.Name);
        do
        {
            ReadOnlySpan<char> text = WithoutComment(line);
            if (text.IsEmpty)
            {
                continue;
            }

            var (name, value) = Split(text, source);
            bool isDual = name.StartsWith("dual(", StringComparison.Ordinal) && name.EndsWith(')');
            if (!(isDual ? duals : values).TryPlace(Unquote(isDual ? name[5..^1] : name), value, source.Line))
            {
                throw source.Error($"{Characters.Quote(name)} is given twice.", "Keep one of the values.");
            }
        }
        while (source.TryReadLine(out line));

        return new(values, duals);
    }

    /// <summary>The line from its first word to its last. A word outside quotes that starts with # opens a comment.</summary>
    private static ReadOnlySpan<char> WithoutComment(ReadOnlySpan<char> line)
    {
        int position = 0;
        var (start, end, quotes) = (0, 0, 0);
        while (Fields.Next(line, ref position) is [char first, ..] word && (first != '#' || quotes % 2 == 1))
        {
            (start, end, quotes) = (end == 0 ? position - word.Length : start, position, quotes + word.Count('"'));
        }

        return line[start..end];
    }

    private static (string Name, double Value) Split(ReadOnlySpan<char> text, TextSource source)
    {
        int start = text.Length;
        while (start > 0 && text[start - 1] != '=' && !Characters.IsBlank(text[start - 1]))
        {
            start--;
        }

        ReadOnlySpan<char> name = text[..start].TrimEnd();
        name = name.EndsWith('=') ? name[..^1].TrimEnd() : name;
        if (name.IsEmpty || start == text.Length)
        {
            throw source.Error($"{Characters.Quote(text)} is not a name and a number.", "Write 'name value' or 'name = value'.");
        }

        return Numerals.Nearest(text[start..]) is double value && double.IsFinite(value)
            ? (name.ToString(), value)
            : throw Numerals.Fault(text[start..]).At(source.Name, source.Line);
    }

    private static string Unquote(string name) => name is ['"', _, .., '"'] ? name[1..^1].Replace("\"\"", "\"") : name;
}
