using System.IO.Compression;
using System.Text;

namespace Bilevel.Formats;

/// <summary>
/// A file that is written under a temporary name beside its place, flushed to disk and then renamed, so that the path holds
/// either the old content or all of the new. A pipe, device or descriptor is written to instead. A path that ends in .gz is
/// packed. Every failure of the file system is a <see cref="ModelException"/>.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string path;
    private readonly string target;

    // Null until it is made, and for a destination that is written to and not replaced.
    private string? temporary;

    private AtomicFile(string path) => (this.path, target) = (path, TargetOf(path));

    /// <summary>Replaces the file with these bytes.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        using AtomicFile file = Prepare(path, write);
        file.Commit();
    }

    /// <summary>Replaces the file with this text in UTF-8.</summary>
    public static void WriteText(string path, Action<TextWriter> write)
    {
        using AtomicFile file = PrepareText(path, write);
        file.Commit();
    }

    /// <summary>Writes the text but leaves the path alone until <see cref="Commit"/>, for files that belong together.</summary>
    public static AtomicFile PrepareText(string path, Action<TextWriter> write) => Prepare(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 15, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });

    /// <summary>Whether the file system raised this about a path or a device.</summary>
    public static bool IsFileFault(Exception e) =>
        e is IOException or UnauthorizedAccessException or ArgumentException { ParamName: "path" or "fileName" };

    /// <summary>Where the path leads, which must not be a folder.</summary>
    public static string TargetOf(string path)
    {
        string target = Destination.Resolve(path);
        return Directory.Exists(target) ? throw new ModelException("This is a folder.", "Name a file to write.", path) : target;
    }

    public static ModelException MissingFolder(string path) => new("The file's folder does not exist.", "Create it first.", path);

    public void Commit()
    {
        if (temporary is not null)
        {
            Guard(path, () => File.Move(temporary, target, overwrite: true));
        }
    }

    public void Dispose()
    {
        try
        {
            if (temporary is not null)
            {
                File.Delete(temporary);
            }
        }
        catch (Exception e) when (IsFileFault(e))
        {
            // The failure that led here is the one to report.
        }
    }

    private static AtomicFile Prepare(string path, Action<Stream> write)
    {
        AtomicFile? file = null;
        try
        {
            Guard(path, () =>
            {
                file = new(path);
                file.Fill(write);
            });
            return file!;
        }
        catch
        {
            file?.Dispose();
            throw;
        }
    }

    private static void Guard(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception e) when (IsFileFault(e))
        {
            throw e switch
            {
                DirectoryNotFoundException => MissingFolder(path),
                UnauthorizedAccessException => new ModelException(
                    "Writing here is not permitted.", "Choose another folder.", path),
                _ => new ModelException($"The file cannot be written: {e.Message}", "Check the path and the free space.", path),
            };
        }
    }

    private void Fill(Action<Stream> write)
    {
        using Stream? direct = Destination.OpenStream(target);
        if (direct is not null)
        {
            Pack(direct, write);
            Destination.Finish(direct);
            return;
        }

        temporary = Path.Join(Path.GetDirectoryName(target), $".{Path.GetRandomFileName()}.tmp");
        using var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite);
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
        }

        Pack(stream, write);
        stream.Flush(flushToDisk: true);
    }

    private void Pack(Stream stream, Action<Stream> write)
    {
        bool isPacked = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        using Stream? packer = isPacked ? new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true) : null;
        write(packer ?? stream);
    }
}
