using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Bilevel.Cli;

/// <summary>A result or a verdict as the JSON object of docs/command-line.md. Fields may be added but never changed.</summary>
internal static class ResultJson
{
    public static string Of(Result result, Model model) => ObjectOf(json =>
    {
        json.WriteString("status", Words.Of(result.Status));
        WriteNumber(json, "objective", result.Objective);
        WriteNumber(json, "bound", result.Bound);
        WriteNumber(json, "gap", result.Gap);
        json.WriteBoolean("certified", result.IsCertified);
        json.WriteString("exactObjective", result.ExactObjective);
        json.WriteString("exactBound", result.ExactBound);
        json.WriteString("infeasibility", Words.Of(result.Infeasibility));
        json.WriteString("explanation", result.Explanation);
        WriteValues(json, "values", result.Solution?.Values);
        json.WriteStartArray("followers");
        for (int index = 0; index < model.Followers.Count; index++)
        {
            json.WriteStartObject();
            json.WriteString("name", model.Followers[index].Name);
            WriteNumber(json, "objective", result.Solution?.Followers[index].Objective);
            WriteValues(json, "duals", result.Solution?.Followers[index].Duals);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteNumber("iterations", result.Iterations);
        json.WriteNumber("seconds", result.Elapsed.TotalSeconds);
    });

    public static string Of(Verdict verdict) => ObjectOf(json =>
    {
        json.WriteBoolean("accepted", verdict.IsAccepted);
        json.WriteString("finding", Words.Of(verdict.Finding));
        json.WriteString("exactObjective", verdict.ExactObjective);
        json.WriteString("exactBound", verdict.ExactBound);
        json.WriteString("message", verdict.Message);
    });

    private static string ObjectOf(Action<Utf8JsonWriter> writeFields)
    {
        using var buffer = new MemoryStream();
        var style = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(buffer, style))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.GetBuffer(), 0, (int)buffer.Length);
    }

    private static void WriteNumber(Utf8JsonWriter json, string name, double? number)
    {
        if (number is double value)
        {
            json.WriteNumber(name, value + 0.0);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    private static void WriteValues(Utf8JsonWriter json, string name, IReadOnlyDictionary<string, double>? values)
    {
        if (values is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        foreach (var (key, value) in values)
        {
            WriteNumber(json, key, value);
        }

        json.WriteEndObject();
    }
}
