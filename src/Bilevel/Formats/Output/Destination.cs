using System.Globalization;
using Microsoft.Win32.SafeHandles;

namespace Bilevel.Formats;

/// <summary>Where a path leads: to a file, which can be replaced, or to a pipe, device or descriptor, which cannot.</summary>
internal static class Destination
{
    private const int MostLinks = 40;

    /// <summary>The full path with every link followed, except the link from an open descriptor to its file.</summary>
    public static string Resolve(string path)
    {
        int links = 0;
        return Follow(Path.GetFullPath(path), isLast: true);

        string Follow(string full, bool isLast)
        {
            if (Path.GetDirectoryName(full) is not string parent)
            {
                return full;
            }

            // A link's target may hold "..", which means the parent of the real folder.
            string folder = Follow(parent, isLast: false), place = Path.GetFullPath(Path.Join(folder, Path.GetFileName(full)));
            return (isLast && DescriptorOf(place) is not null) || new FileInfo(place).LinkTarget is not string target
                ? place
                : ++links > MostLinks ? throw new ModelException("The links lead in a circle.", "Name another file.", path)
                : Follow(Path.Combine(folder, target), isLast);
        }
    }

    public static bool IsDevice(string fullPath) =>
        fullPath.Split('/') is ["", "proc", ..] or ["", "dev", not "shm", ..]
        || fullPath.StartsWith(@"\\.\", StringComparison.Ordinal);

    /// <summary>Opens a resolved path to write after what it has had so far; null if it is a regular file, or none yet.</summary>
    public static Stream? OpenStream(string target)
    {
        // A descriptor that is opened again by its name has a position of its own, and the two would write over each other.
        switch (DescriptorOf(target) is (int number, IsOurs: true) ? number : -1)
        {
            case 1:
                return Console.OpenStandardOutput();
            case 2:
                return Console.OpenStandardError();
            case >= 0 and int descriptor:
                return AtEnd(new(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0));
        }

        // .NET does not tell the type of a file, but only a regular one has a length or lets it be set.
        if (!IsDevice(target) && new FileInfo(target) is not { Exists: true, Length: 0 })
        {
            return null;
        }

        var stream = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (IsDevice(target) || !CanBeEmptied(stream))
        {
            return AtEnd(stream);
        }

        stream.Dispose();
        return null;
    }

    /// <summary>Ends the writing to a stream, so that the next writer to the same descriptor goes on behind it.</summary>
    public static void Finish(Stream stream)
    {
        stream.Flush();

        // A FileStream keeps its position to itself until it is asked for its handle.
        _ = (stream as FileStream)?.SafeFileHandle;
    }

    private static (int Number, bool IsOurs)? DescriptorOf(string path) =>
        !int.TryParse(Path.GetFileName(path), NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? null
        : path.Split('/') switch
        {
            ["", "dev", "fd", _] => (number, true),
            ["", "proc", string process, .., "fd", _] => (number, process == new FileInfo("/proc/self").LinkTarget),
            _ => null,
        };

    private static FileStream AtEnd(FileStream stream)
    {
        if (stream.CanSeek)
        {
            stream.Seek(0, SeekOrigin.End);
        }

        return stream;
    }

    private static bool CanBeEmptied(FileStream stream)
    {
        try
        {
            stream.SetLength(0);
            return true;
        }
        catch (Exception e) when (e is IOException or NotSupportedException)
        {
            return false;
        }
    }
}
