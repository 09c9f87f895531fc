namespace Bilevel.Cli;

/// <summary>Finds out before a long solve, not after it, that its result would have nowhere to go.</summary>
internal static class OutputPath
{
    /// <param name="path">The file to be written, or null.</param>
    /// <param name="inputs">Files that must not be overwritten.</param>
    /// <returns>The same path.</returns>
    public static string? Require(string? path, params string?[] inputs)
    {
        if (path is null)
        {
            return null;
        }

        string full = path.Length > 0
            ? Destination.Resolve(path)
            : throw new UsageException("The name of an output file is empty. Name a file.");
        return Directory.Exists(full) ? throw new UsageException($"{path}: This is a folder. Name a file to write.")
            : !Directory.Exists(Path.GetDirectoryName(full)) ? throw new UsageException(
                $"{path}: The file's folder does not exist. Create it first.")
            : !Destination.IsDevice(full) && inputs.Any(input => input?.Length > 0 && Destination.Resolve(input) == full)
                ? throw new UsageException($"{path}: This file is already in use by the command. Choose another name.")
            : path;
    }

    /// <summary>The full path of a folder to write into, which need not exist yet.</summary>
    public static string Folder(string path) =>
        path.Length == 0 ? throw new UsageException("The name of the output folder is empty. Name a folder.")
        : File.Exists(path) ? throw new UsageException($"{path}: This is a file. Name a folder.")
        : Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
}
