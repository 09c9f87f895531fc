using System.Text.Json;

namespace Bilevel.Bench.Harness;

/// <summary>Results by key, one JSON file each, so that a benchmark can stop at any moment and resume.</summary>
internal sealed class ResultStore<T>(string folder)
    where T : class
{
    /// <summary>The saved result; null if there is none or it cannot be read, so that it is measured again.</summary>
    public T? Find(string key)
    {
        try
        {
            return File.Exists(PathOf(key)) ? JsonSerializer.Deserialize<T>(File.ReadAllText(PathOf(key)), Json.Options) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public void Save(string key, T result) => Output.Save(PathOf(key), JsonSerializer.Serialize(result, Json.Options));

    public void Discard(string key)
    {
        if (File.Exists(PathOf(key)))
        {
            File.Delete(PathOf(key));
        }
    }

    private string PathOf(string key) => Path.Combine(folder, Uri.EscapeDataString(key) + ".json");
}
