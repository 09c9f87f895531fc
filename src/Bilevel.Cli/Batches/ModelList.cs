using System.IO.Enumeration;

namespace Bilevel.Cli.Batches;

/// <summary>Finds the models of a batch, and names them.</summary>
internal static class ModelList
{
    private static readonly string[] Endings = [".blp", ".mps", ".lp", ".blp.gz", ".mps.gz", ".lp.gz"];

    /// <summary>
    /// Full paths, in order and each once. A file that is named but missing stays in, to be reported with the others.
    /// </summary>
    public static string[] Find(string[] inputs)
    {
        IEnumerable<string> paths = inputs.Where(input => input.Length > 0).Select(Path.GetFullPath);
        string[] models = [.. paths.SelectMany(Expand).Distinct().Order(StringComparer.Ordinal)];
        return models.Any(File.Exists)
            ? models
            : throw new UsageException(
                "There is no model to solve. Name .blp, .mps or .lp files, perhaps .gz, or folders that hold some.");
    }

    /// <summary>Names each model by its path below the deepest folder that holds them all.</summary>
    public static Func<BatchItem, string> Namer(BatchItem[] items)
    {
        int shared = items.Min(item => item.Model.AsSpan().CommonPrefixLength(items[0].Model));
        int start = items[0].Model.AsSpan(0, shared).LastIndexOf(Path.DirectorySeparatorChar) + 1;
        return item => item.Model[start..];
    }

    private static IEnumerable<string> Expand(string input)
    {
        if (!Directory.Exists(input))
        {
            // A pattern such as models/* names the AUX files too.
            return EndsIn(input, ".aux", ".aux.gz") ? [] : [input];
        }

        var options = new EnumerationOptions { RecurseSubdirectories = true };
        return new FileSystemEnumerable<string>(input, (ref entry) => entry.ToFullPath(), options)
        {
            ShouldIncludePredicate = (ref entry) => !entry.IsDirectory && EndsIn(entry.FileName.ToString(), Endings),

            // A link to a folder may lead in a circle.
            ShouldRecursePredicate = (ref entry) => !entry.Attributes.HasFlag(FileAttributes.ReparsePoint),
        };
    }

    private static bool EndsIn(string name, params string[] endings) =>
        endings.Any(ending => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
}
