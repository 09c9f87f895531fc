using System.Text.Json;
using System.Text.Json.Serialization;

namespace Bilevel.Bench.Harness;

/// <summary>JSON as the command-line tool spells it. A missing field is an error, not a zero.</summary>
internal static class Json
{
    public static JsonSerializerOptions Options { get; } = new(JsonSerializerDefaults.Web)
    {
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };
}
