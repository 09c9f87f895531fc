using Bilevel.Modeling;

namespace Bilevel.Formats;

/// <summary>
/// Looks ahead for lines of COLUMNS in their usual form: indented, with a column and one or two pairs of a word and a number.
/// They come in batches, so that the lookups of their rows can wait for their cache misses together.
/// </summary>
internal sealed class UsualLines
{
    public const int BatchSize = 64;

    // One more than such a line has.
    private const int MostFields = 6;

    private readonly Pair[] pairs = new Pair[BatchSize];

    /// <summary>The pairs of the lines that start the text, up to the first that is not usual or not whole.</summary>
    public Span<Pair> Split(ReadOnlySpan<char> text)
    {
        Span<Range> room = stackalloc Range[MostFields];
        int count = 0;
        for (int start = 0; count + 2 <= BatchSize && text[start..] is [' ' or '\t', ..] rest;)
        {
            int length = rest.IndexOfAny('\n', '\r', '\0'), end = length < 0 ? 0 : TextSource.MeasureEnd(rest[length..]);
            Fields fields = Fields.Split(rest[..Math.Max(length, 0)], room);
            if (end == 0 || fields.Count is not (3 or 5) || fields[0] is "*")
            {
                break;
            }

            for (int field = 1; field < fields.Count; field += 2)
            {
                if (!Numerals.TryParse(fields[field + 1], out Number value) || Math.Abs(value.Value) >= ModelRules.Infinite)
                {
                    return pairs.AsSpan(0, count);
                }

                pairs[count + (field / 2)] =
                    new(Shift(room[0], start), Shift(room[field], start), value, field == 1 ? length + end : 0);
            }

            (count, start) = (count + (fields.Count / 2), start + length + end);
        }

        return pairs.AsSpan(0, count);
    }

    private static Range Shift(Range range, int by) => (range.Start.Value + by)..(range.End.Value + by);

    /// <summary>The length is that of the line with its end, or 0 for its second pair.</summary>
    public readonly record struct Pair(Range Column, Range Row, Number Value, int Length);
}
