using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Bilevel.Cli.Batches;
using Bilevel.Cli.Clusters;

namespace Bilevel.Cli;

/// <summary>The JSON files that the tool leaves for its later calls and its other processes.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    WriteIndented = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(BatchFolder.Marker))]
[JsonSerializable(typeof(JsonNode))]
[JsonSerializable(typeof(Outcome))]
[JsonSerializable(typeof(Work))]
internal sealed partial class StoredJson : JsonSerializerContext
{
    /// <summary>The content of a file; null if it is missing or damaged.</summary>
    public static T? Read<T>(string path)
        where T : class
    {
        try
        {
            return File.Exists(path) ? (T?)JsonSerializer.Deserialize(File.ReadAllBytes(path), typeof(T), Default) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public static void Write<T>(string path, T content) =>
        OutputFile.WriteText(path, writer => writer.Write(JsonSerializer.Serialize(content, typeof(T), Default)));
}
