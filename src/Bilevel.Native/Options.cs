using System.Text.Json;

namespace Bilevel.Native;

/// <summary>Reads the JSON objects of options. One that is null counts as left out, and an unknown one is an error.</summary>
internal static class Options
{
    private static readonly OrderedDictionary<string, Func<SolveOptions, JsonElement, SolveOptions>> OfSolve = new()
    {
        ["time_limit"] = (options, value) =>
            options with { TimeLimit = value.GetDouble() > 1e9 ? null : Seconds(value.GetDouble()) },
        ["gap"] = (options, value) => options with { Gap = value.GetDouble() },
        ["threads"] = (options, value) => options with { Threads = value.GetInt32() },
        ["memory_limit"] = (options, value) => options with { MemoryLimit = value.GetInt32() },
        ["relax"] = (options, value) => options with { Relax = (Relaxation)Choice(value, "none", "follower", "all") },
        ["pessimistic"] = (options, value) => options with { Pessimistic = value.GetBoolean() },
        ["method"] = (options, value) => options with { Method = (Method)Choice(value, "dbd", "classic", "big-m") },
        ["big_m"] = (options, value) => options with { BigM = value.GetDouble() },
        ["start"] = (options, value) => options with { Start = ByName(value, number => number.GetDouble()) },
        ["certificate"] = (options, value) => options with { Certificate = value.GetString() },
    };

    private static readonly OrderedDictionary<string, Func<Source, JsonElement, Source>> OfReading = new()
    {
        ["aux"] = (source, value) => source with { Aux = value.GetString() },
        ["params"] = (source, value) => source with { Data = source.Data with { Params = ByName(value, TextOrNumber) } },
        ["tables"] = (source, value) => source with { Data = source.Data with { Tables = ByName(value, Text) } },
        ["table_texts"] = (source, value) => source with { Data = source.Data with { TableTexts = ByName(value, Text) } },
    };

    public static SolveOptions ForSolve(string? json) => Read(json, OfSolve, new());

    public static Source ForReading(string? json) => Read(json, OfReading, new(Aux: null, new()));

    private static T Read<T>(string? json, OrderedDictionary<string, Func<T, JsonElement, T>> known, T options)
    {
        if (json is null)
        {
            return options;
        }

        using JsonDocument document = Parse(json);
        foreach (JsonProperty option in document.RootElement.EnumerateObject())
        {
            Func<T, JsonElement, T> set = known.GetValueOrDefault(option.Name)
                ?? throw new BadArgumentException(
                    $"There is no option '{option.Name}'. There are {string.Join(", ", known.Keys)}.");
            try
            {
                options = option.Value.ValueKind == JsonValueKind.Null ? options : set(options, option.Value);
            }
            catch (Exception error) when (error is ArgumentException or InvalidOperationException or FormatException)
            {
                string rule = error is ArgumentException
                    ? error.Message.Split(" (Parameter")[0]
                    : "That is the wrong kind of value.";
                string value = option.Value.GetRawText();
                throw new BadArgumentException(
                    $"The option {option.Name} cannot be {(value.Length > 60 ? value[..60] + "..." : value)}. {rule}");
            }
        }

        return options;
    }

    private static JsonDocument Parse(string json)
    {
        try
        {
            return json.TrimStart() is ['{', ..]
                ? JsonDocument.Parse(json)
                : throw new JsonException("They must start with '{'.");
        }
        catch (JsonException error)
        {
            throw new BadArgumentException($"The options are no JSON object. {error.Message}");
        }
    }

    private static TimeSpan Seconds(double seconds) => TimeSpan.FromSeconds(seconds < 0 ? -1 : seconds);

    // The words are in the order of the enumeration's values.
    private static int Choice(JsonElement value, params string[] words) =>
        Array.IndexOf(words, value.GetString()) is >= 0 and int index
            ? index
            : throw new ArgumentException($"It must be one of {string.Join(", ", words)}.");

    private static string Text(JsonElement value) => value.GetString() ?? throw new FormatException();

    private static string TextOrNumber(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number ? value.GetRawText() : Text(value);

    private static Dictionary<string, T> ByName<T>(JsonElement values, Func<JsonElement, T> read) =>
        values.EnumerateObject().ToDictionary(entry => entry.Name, entry => read(entry.Value));
}

/// <summary>What goes with a model's file.</summary>
internal sealed record Source(string? Aux, ModelData Data);
