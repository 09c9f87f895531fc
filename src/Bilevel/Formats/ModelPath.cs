namespace Bilevel.Formats;

internal enum ModelFormat
{
    Blp,
    Mps,
    Lp,
}

/// <summary>What a model's path says: its format, and where its AUX file is.</summary>
/// <param name="Stem">The path without its extension and without .gz.</param>
/// <param name="Extension">The extension before any .gz, with its dot.</param>
internal sealed record ModelPath(string Stem, string Extension)
{
    public ModelFormat? Format => Extension.ToUpperInvariant() switch
    {
        ".BLP" => ModelFormat.Blp,
        ".MPS" => ModelFormat.Mps,
        ".LP" => ModelFormat.Lp,
        _ => null,
    };

    /// <summary>Where the AUX file is written, and first looked for.</summary>
    public string Aux => Stem + ".aux";

    public static ModelPath Of(string path)
    {
        string unpacked = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        string extension = Path.GetExtension(unpacked);
        var parts = new ModelPath(unpacked[..^extension.Length], extension);
        return parts.Format is not null ? parts : throw new ModelException(
            Directory.Exists(path) ? "This is a folder." : "The name does not tell a model's format.",
            "Name a file that ends in .blp, .mps or .lp, perhaps followed by .gz.",
            path);
    }

    public string? FindAux()
    {
        string[] endings = [".aux", ".AUX", ".Aux", ".aux.gz", ".txt", ".TXT", ".Txt", ".txt.gz", Extension + ".aux"];
        return endings.Select(ending => Stem + ending).FirstOrDefault(File.Exists);
    }
}
