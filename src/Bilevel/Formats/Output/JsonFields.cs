using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Bilevel.Formats;

/// <summary>What the JSON of results, verdicts and solution files has in common.</summary>
internal static class JsonFields
{
    /// <summary>The indented text of one object.</summary>
    /// <remarks>The encoder that keeps names readable is slow to set up, and most texts need none.</remarks>
    public static string ObjectOf(Action<Utf8JsonWriter> writeFields) =>
        Write(writeFields, encoder: null) is var text && !text.Contains(@"\u")
            ? text
            : Write(writeFields, JavaScriptEncoder.UnsafeRelaxedJsonEscaping);

    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is double number && double.IsFinite(number))
        {
            // Adding zero turns -0 into 0.
            json.WriteNumber(name, number + 0.0);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string name, IEnumerable<KeyValuePair<string, double>>? numbers)
    {
        if (numbers is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        foreach (var (key, value) in numbers)
        {
            json.WriteNumberOrNull(key, value);
        }

        json.WriteEndObject();
    }

    private static string Write(Action<Utf8JsonWriter> writeFields, JavaScriptEncoder? encoder)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, new() { Indented = true, Encoder = encoder }))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.GetBuffer(), 0, (int)buffer.Length);
    }
}
