using System.Text;

namespace Bilevel.Formats;

/// <summary>
/// The lines of a file, one at a time. All input comes through here, so every format takes the same encodings and line
/// ends, keeps the same limits, and notices cancellation.
/// </summary>
internal sealed class TextSource : IDisposable
{
    // A small file gets a small buffer, since clearing a large one takes longer than reading it.
    private const int LeastChunk = 1 << 10, Chunk = 1 << 15;

    // Bytes of an unfinished character, which the decoder carries into the next chunk.
    private const int Carry = 4;

    private readonly FileBytes? file;
    private readonly byte[] bytes;
    private readonly HashSet<string> warned = [];
    private Decoder? decoder;

    // The text that is decoded but not yet read is buffer[next..end].
    private char[] buffer;
    private int next;
    private int end;
    private bool isDrained;
    private bool followsCarriageReturn;

    private TextSource(string name, Reading reading, FileBytes? file, char[] text)
    {
        (Name, Reading, this.file, buffer, end) = (name, reading, file, text, text.Length);
        isDrained = file is null;
        bytes = isDrained ? [] : new byte[Math.Clamp((file!.Length ?? Chunk) + 1, LeastChunk, Chunk)];
    }

    /// <summary>The path, as messages give it.</summary>
    public string Name { get; }

    public Reading Reading { get; }

    /// <summary>The number of the line last read, from 1.</summary>
    public int Line { get; private set; }

    public static TextSource Open(string path, Reading reading) => new(path, reading, new FileBytes(path), []);

    public static TextSource Of(string name, string text, Reading reading) => new(name, reading, null, text.ToCharArray());

    /// <summary>The length of the LF or CR LF that starts the text, or 0.</summary>
    public static int MeasureEnd(ReadOnlySpan<char> text) => text switch { ['\n', ..] => 1, ['\r', '\n', ..] => 2, _ => 0 };

    /// <summary>Gives the next line without its end. It is valid until the next call.</summary>
    public bool TryReadLine(out ReadOnlySpan<char> line)
    {
        if (Ahead(1).IsEmpty)
        {
            line = default;
            return false;
        }

        Line++;
        int length = MeasureLine();
        line = buffer.AsSpan(next, length).TrimStart('\ufeff');
        followsCarriageReturn = next + length < end && buffer[next + length] == '\r';
        next = Math.Min(next + length + 1, end);
        return true;
    }

    /// <summary>
    /// The text after the last line: at least so many characters, unless the file ends first. It is valid until the next read.
    /// </summary>
    public ReadOnlySpan<char> Ahead(int least)
    {
        Reading.Cancellation.ThrowIfCancellationRequested();
        if (followsCarriageReturn && Has(1) && buffer[next] == '\n')
        {
            next++;
        }

        followsCarriageReturn = false;
        Has(least);
        return buffer.AsSpan(next..end);
    }

    /// <summary>Counts whole lines of <see cref="Ahead"/> as read.</summary>
    public void Skip(int characters, int lines) => (next, Line) = (next + characters, Line + lines);

    /// <summary>A fault on the given line, or else on the line last read.</summary>
    public ModelException Error(string problem, string remedy, int? line = null) =>
        new(problem, remedy, Name, line ?? Math.Max(Line, 1));

    /// <summary>Warns of the first case of each kind, since a file that has one tends to have thousands.</summary>
    public void WarnOnce(string kind, string message, int? line = null)
    {
        if (warned.Add(kind))
        {
            Reading.Warn(Name, line ?? Line, message);
        }
    }

    public void Dispose() => file?.Dispose();

    private int MeasureLine()
    {
        int length = 0;
        int stop = -1;
        while (stop < 0 && length <= ReaderLimits.LineLength && Has(length + 1))
        {
            stop = buffer.AsSpan((next + length)..end).IndexOfAny('\n', '\r', '\0');
            length = stop < 0 ? end - next : length + stop;
        }

        if (length > ReaderLimits.LineLength)
        {
            throw Error(
                $"The line is longer than the limit of {ReaderLimits.LineLength} characters.", "Break it into several lines.");
        }

        return stop >= 0 && buffer[next + length] == '\0'
            ? throw Error("This is not a text file: it holds a zero byte.", "Save it as plain text, or pack it with gzip only.")
            : length;
    }

    /// <summary>Whether this many characters are left, which it decodes if need be.</summary>
    private bool Has(int count)
    {
        while (end - next < count && !isDrained)
        {
            Reading.Cancellation.ThrowIfCancellationRequested();
            MakeRoom();
            int read = file!.Read(bytes);
            isDrained = read < bytes.Length;
            decoder ??= Encodings.DecoderFor(bytes.AsSpan(0, read), WarnOfLegacyEncoding);
            end += decoder.GetChars(bytes.AsSpan(0, read), buffer.AsSpan(end), flush: isDrained);
        }

        return end - next >= count;
    }

    private void MakeRoom()
    {
        int needed = end - next + bytes.Length + Carry;
        char[] target = needed > buffer.Length ? new char[Math.Min(2 * needed, ReaderLimits.LineLength + Chunk + Carry)] : buffer;
        if (target != buffer || next > 0)
        {
            buffer.AsSpan(next..end).CopyTo(target);
            (buffer, next, end) = (target, 0, end - next);
        }
    }

    private void WarnOfLegacyEncoding()
    {
        if (warned.Add("encoding"))
        {
            Reading.Warn(
                Name,
                null,
                "The file is not UTF-8 and was read as Windows-1252 (Latin-1). Save it as UTF-8 if names look wrong.");
        }
    }
}
