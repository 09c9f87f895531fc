using System.Diagnostics.CodeAnalysis;
using Bilevel.Formats;

namespace Bilevel;

/// <summary>Writes a file as the library writes its own: the path holds either the old content or all of the new.</summary>
public static class OutputFile
{
    /// <summary>Replaces a file with text in UTF-8. A pipe, a device or a descriptor is written to instead.</summary>
    /// <param name="path">The file to write; it is packed if the name ends in .gz.</param>
    /// <param name="write">Writes the text. If it throws, a file is left as it was.</param>
    /// <exception cref="ModelException">The file cannot be written.</exception>
    public static void WriteText(string path, Action<TextWriter> write)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(write);
        AtomicFile.WriteText(path, write);
    }

    /// <summary>Finds out before a long solve, not after it, that its result would have nowhere to go.</summary>
    /// <param name="path">The file to be written, or null for none.</param>
    /// <param name="inUse">Files that must not be overwritten, also through a link. Nulls are skipped.</param>
    /// <returns>The same path.</returns>
    /// <exception cref="ModelException">The path is empty, a folder, in no folder that exists, or a file in use.</exception>
    [return: NotNullIfNotNull(nameof(path))]
    public static string? Require(string? path, params string?[] inUse)
    {
        ArgumentNullException.ThrowIfNull(inUse);
        if (path is null)
        {
            return null;
        }

        if (path.Length == 0)
        {
            throw new ModelException("The name of an output file is empty.", "Name a file.");
        }

        string target = AtomicFile.TargetOf(path);
        if (!Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw AtomicFile.MissingFolder(path);
        }

        return !Destination.IsDevice(target) && inUse.Any(other => other?.Length > 0 && Destination.Resolve(other) == target)
            ? throw new ModelException("This file is already in use.", "Choose another name.", path)
            : path;
    }
}
