using System.Globalization;

namespace Bilevel.Tests;

/// <summary>The reference instances, which live outside the repository at BILEVEL_INSTANCES.</summary>
internal static class Instances
{
    public static string? Folder { get; } =
        Environment.GetEnvironmentVariable("BILEVEL_INSTANCES") is string folder && Directory.Exists(folder) ? folder : null;

    /// <summary>The reason to skip a test that needs them, or null where they are present.</summary>
    public static string? Missing => Folder is null ? "BILEVEL_INSTANCES does not name the folder of reference instances." : null;

    public static string PathOf(string relative) => Path.Combine(Folder, relative);

    /// <summary>The rows of expected.tsv whose model starts with one of the prefixes.</summary>
    public static IEnumerable<Reference> Rows(params string[] prefixes) =>
        from line in Folder is null ? [] : File.ReadLines(PathOf("expected.tsv")).Skip(1)
        let cells = line.Split('\t')
        where prefixes.Any(prefix => cells[0].StartsWith(prefix, StringComparison.Ordinal))
        select new Reference(
            cells[0],
            cells[1] == "" ? null : Path.Combine(Path.GetDirectoryName(cells[0]), cells[1]),
            cells[2] == "" ? Relaxation.None : Enum.Parse<Relaxation>(cells[2], ignoreCase: true),
            cells[3],
            cells[4] == "" ? null : double.Parse(cells[4], CultureInfo.InvariantCulture));

    /// <summary>One row of expected.tsv, with paths relative to <see cref="Folder"/>.</summary>
    internal sealed record Reference(string Model, string? Aux, Relaxation Relax, string Status, double? Objective);
}

/// <summary>A theory that is skipped without the reference instances.</summary>
internal sealed class InstanceTheoryAttribute : TheoryAttribute
{
    public InstanceTheoryAttribute() => Skip = Instances.Missing;
}
