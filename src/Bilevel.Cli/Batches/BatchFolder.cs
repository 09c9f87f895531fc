using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Bilevel.Cli.Batches;

/// <summary>The stored form of a batch: one file for each model, which counts only for the same content and options.</summary>
/// <param name="Folder">A full path.</param>
/// <param name="Options">The options of each solve, as words of a command line.</param>
internal sealed record BatchFolder(string Folder, string[] Options)
{
    private const int Version = 1;

    /// <summary>Makes the folder, or makes sure that it is one that this version understands.</summary>
    public void Create()
    {
        string marker = Path.Join(Folder, "batch.json");
        if (File.Exists(marker) && StoredJson.Read<Marker>(marker)?.Version != Version)
        {
            throw new UsageException(
                $"{marker}: This is no batch of format {Version}. Choose another folder, or use the Bilevel that wrote it.");
        }

        Directory.CreateDirectory(Path.Join(Folder, "results"));
        StoredJson.Write(marker, new Marker(Version));
    }

    public Outcome Find(BatchItem item) =>
        StoredJson.Read<Outcome>(Path.Join(Folder, ResultOf(item))) is Outcome saved && saved.Batch?.Stamp == Stamp(item)
            ? saved
            : new(Outcome.Pending);

    public bool IsOpen(BatchItem item) => Find(item).Status is Outcome.Pending or Outcome.Crashed;

    /// <summary>The options of one solve.</summary>
    public string[] OptionsOf(BatchItem item) => item.Swept is null ? Options : [.. Options, DataArguments.Setting(item.Swept)];

    /// <summary>Saves a JSON result under the stamp that the model had before it was read.</summary>
    public void Save(BatchItem item, string stamp, JsonNode result, string[] warnings)
    {
        result["batch"] =
            JsonSerializer.SerializeToNode(new Origin(item.Model, OptionsOf(item), stamp, warnings), StoredJson.Default.Origin);
        StoredJson.Write(Path.Join(Folder, ResultOf(item)), result);
    }

    public void SaveFailure(BatchItem item, string stamp, string status, string explanation) =>
        Save(item, stamp, new JsonObject { ["status"] = status, ["explanation"] = explanation }, []);

    /// <summary>The result's path within the folder. It stays the same if models and folder are moved together.</summary>
    public string ResultOf(BatchItem item)
    {
        string swept = item.Swept is null ? "" : $"\n{item.Swept}";
        string name = string.Concat((Path.GetFileName(item.Model) + swept).Take(80)
            .Select(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' ? letter : '_'));
        return $"results/{name}-{Hash(Path.GetRelativePath(Folder, item.Model) + swept)[..12]}.json";
    }

    public string Stamp(BatchItem item)
    {
        string? aux;
        try
        {
            aux = ModelFile.FindAux(item.Model);
        }
        catch (ModelException)
        {
            aux = null;
        }

        IEnumerable<string> tables = ModelArguments.TablesOf(item.Model, DataArguments.Of(Options)).Select(HashFile);
        return Hash(string.Join('\n', [HashFile(item.Model), aux is null ? "" : HashFile(aux), .. OptionsOf(item), .. tables]));
    }

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    private static string HashFile(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            return Convert.ToHexStringLower(SHA256.HashData(file));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return "unreadable";
        }
    }

    internal sealed record Marker(int Version);
}
