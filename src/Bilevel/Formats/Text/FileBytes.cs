using System.Buffers.Binary;
using System.IO.Compression;

namespace Bilevel.Formats;

/// <summary>The bytes of a file, unpacked if it is gzip whatever its name, within the limits on size.</summary>
internal sealed class FileBytes : IDisposable
{
    private const int SmallestGzip = 18;

    // A file that states a greater ratio than this is cut short rather than too large.
    private const int BestDeflateRatio = 1032;

    private readonly string path;
    private readonly Stream stream;
    private readonly long limit = ReaderLimits.FileBytes;

    // The size that a gzip file's last four bytes state. GZipStream takes a file that is cut short for a whole one.
    private readonly uint statedSize;
    private long total;

    public FileBytes(string path)
    {
        this.path = path;
        try
        {
            stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            if (stream.CanSeek && stream.Length > limit)
            {
                throw TooLarge();
            }

            if (stream.CanSeek && stream.Length >= SmallestGzip && WordAt(0) % 0x10000 == 0x8b1f)
            {
                statedSize = WordAt(stream.Length - sizeof(uint));
                limit = Math.Clamp(stream.Length * ReaderLimits.PackingRatio, ReaderLimits.FreelyUnpackedBytes, limit);
                stream = statedSize > limit && statedSize < stream.Length * BestDeflateRatio
                    ? throw TooLarge()
                    : new GZipStream(stream, CompressionMode.Decompress);
            }
        }
        catch (Exception e)
        {
            stream?.Dispose();
            if (AtomicFile.IsFileFault(e))
            {
                throw Unreadable(path, e);
            }

            throw;
        }
    }

    /// <summary>The length that it claims to have, if it tells.</summary>
    public long? Length => stream.CanSeek ? stream.Length : statedSize > 0 ? statedSize : null;

    /// <summary>Fills the buffer, or as much of it as the file has left.</summary>
    public int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
        catch (Exception e) when (AtomicFile.IsFileFault(e))
        {
            throw Unreadable(path, e);
        }

        total += count;
        if (total > limit)
        {
            throw TooLarge();
        }

        return count < buffer.Length && statedSize > total ? throw Damaged() : count;
    }

    public void Dispose() => stream.Dispose();

    private uint WordAt(long position)
    {
        Span<byte> word = stackalloc byte[sizeof(uint)];
        stream.Position = position;
        stream.ReadExactly(word);
        stream.Position = 0;
        return BinaryPrimitives.ReadUInt32LittleEndian(word);
    }

    private ModelException Damaged() =>
        new("The gzip data is damaged or cut short.", "Copy or pack the file again.", path);

    private ModelException TooLarge() => limit < ReaderLimits.FileBytes
        ? new(
            $"The file unpacks to over {ReaderLimits.PackingRatio} times its size, which is the limit.",
            "If it is a model, and whole, unpack it first.",
            path)
        : new($"The file holds more than the limit of {ReaderLimits.FileBytes} bytes.", "Check that it is the right file.", path);

    public static ModelException Unreadable(string path, Exception fault) => fault switch
    {
        _ when Directory.Exists(path) => new("This is a folder.", "Name a file in it.", path),
        FileNotFoundException or DirectoryNotFoundException => new("There is no such file.", "Check the path.", path),
        _ => new($"The file cannot be read: {fault.Message}", "Check the path and its permissions.", path),
    };
}
