namespace Bilevel.Formats;

internal enum ModelFormat
{
    Blp,
    Mps,
    Lp,
}

/// <summary>What a model's path says: its format, and where its AUX file is.</summary>
/// <param name="Full">The path as given.</param>
/// <param name="Stem">The path without its extension and without .gz.</param>
/// <param name="Format">What the extension stands for.</param>
internal sealed record ModelPath(string Full, string Stem, ModelFormat Format)
{
    /// <summary>The AUX file where every solver looks for it.</summary>
    public string UsualAux => Stem + ".aux";

    /// <summary>The AUX file of this model alone, for when another model has the same stem.</summary>
    public string OwnAux => Full + ".aux";

    /// <summary>The name that MPS and AUX files give the model, as one word.</summary>
    public string ModelName => PortableNames.For(Path.GetFileName(Stem), ModelFormat.Mps);

    public static ModelPath Of(string path)
    {
        string unpacked = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        string extension = Path.GetExtension(unpacked);
        return new(path, unpacked[..^extension.Length], extension.ToUpperInvariant() switch
        {
            ".BLP" => ModelFormat.Blp,
            ".MPS" => ModelFormat.Mps,
            ".LP" => ModelFormat.Lp,
            _ => throw new ModelException(
                Directory.Exists(path) ? "This is a folder." : "The name does not tell a model's format.",
                "Name a file that ends in .blp, .mps or .lp, perhaps followed by .gz.",
                path),
        });
    }

    public string? FindAux() =>
        Beside(".aux", ".aux.gz", ".txt", ".txt.gz").Prepend(OwnAux).FirstOrDefault(File.Exists);

    /// <summary>The other MPS and LP files with this stem.</summary>
    public IEnumerable<ModelPath> Namesakes() =>
        Beside(".mps", ".mps.gz", ".lp", ".lp.gz")
            .Where(other => !other.Equals(Full, StringComparison.OrdinalIgnoreCase) && File.Exists(other))
            .Select(Of);

    private IEnumerable<string> Beside(params string[] endings) => endings
        .SelectMany(ending => new[] { ending, ending.ToUpperInvariant(), ending[..2].ToUpperInvariant() + ending[2..] })
        .Select(ending => Stem + ending);
}
