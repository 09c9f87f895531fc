using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Bilevel.Native;

/// <summary>The JSON that only the C interface has, as bilevel.h describes it.</summary>
internal static class Json
{
    public static string NamesOf(Model model) => Write(json =>
    {
        json.WriteStartObject();
        json.WriteList("followers", model.Followers.Select(follower => follower.Name), json.WriteStringValue);
        json.WriteList("variables", model.Variables.Select(variable => variable.Name), json.WriteStringValue);
        json.WriteList("rows", model.Rows.Select(row => row.Name), json.WriteStringValue);
        json.WriteEndObject();
    });

    public static string Of(IEnumerable<ResultTable> tables) => Write(json => json.WriteList(null, tables, table =>
    {
        json.WriteStartObject();
        json.WriteString("name", table.Name);
        json.WriteBoolean("isDual", table.IsDual);
        json.WriteList("indices", table.Indices, json.WriteStringValue);
        json.WriteList("keys", table.Entries, entry => json.WriteList(null, entry.Keys, json.WriteStringValue));
        json.WriteList("values", table.Entries, entry => json.WriteNumberValue(entry.Value));
        json.WriteEndObject();
    }));

    private static string Write(Action<Utf8JsonWriter> write)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            write(json);
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    private static void WriteList<T>(this Utf8JsonWriter json, string? name, IEnumerable<T> items, Action<T> write)
    {
        if (name is not null)
        {
            json.WritePropertyName(name);
        }

        json.WriteStartArray();
        foreach (T item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }
}
