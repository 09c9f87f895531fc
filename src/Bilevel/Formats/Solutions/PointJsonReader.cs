using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Bilevel.Formats;

/// <summary>
/// Reads a point from JSON. An object with decisions or values in it is a result, BOBILib's or ours, whose other fields
/// are skipped. Any other object must be names and numbers throughout.
/// </summary>
internal sealed class PointJsonReader(ReadOnlyMemory<byte> text, int firstLine, TextSource source)
{
    private readonly PlacedNumbers values = new(source.Name);
    private readonly PlacedNumbers duals = new(source.Name);
    private readonly PlacedNumbers numberFields = new(source.Name);
    private readonly Dictionary<string, string?> textFields = [];
    private (string Name, long Place)? firstOtherField;
    private bool isResult;
    private bool hasPoint;

    // The line ends before the place that was last asked for, so that each is counted once.
    private (int Place, int LineEnds) counted;

    /// <summary>Reads the given line, which the source gave last, and the rest.</summary>
    public static ClaimedPoint Read(ReadOnlySpan<char> line, TextSource source)
    {
        int firstLine = source.Line;
        var text = new ArrayBufferWriter<byte>();
        do
        {
            Encoding.UTF8.GetBytes(WithPlainSigns(line), text);
            text.Write("\n"u8);
            if (text.WrittenCount > ReaderLimits.JsonBytes)
            {
                throw source.Error(
                    $"The JSON is longer than the limit of {ReaderLimits.JsonBytes} bytes.", "Write lines of 'name value'.");
            }
        }
        while (source.TryReadLine(out line));

        return new PointJsonReader(text.WrittenMemory[..^1], firstLine, source).Read();
    }

    /// <summary>Outside strings, puts ASCII for pasted minus signs and blanks.</summary>
    private static char[] WithPlainSigns(ReadOnlySpan<char> line)
    {
        char[] plain = line.ToArray();
        bool isInString = false;
        for (int k = 0; k < line.Length; k++)
        {
            isInString ^= line[k] == '"';
            plain[k] = isInString ? line[k] : Characters.IsBlank(line[k]) ? ' ' : Characters.Plain(line[k]);
            k += isInString && line[k] == '\\' ? 1 : 0;
        }

        return plain;
    }

    private ClaimedPoint Read()
    {
        var options = new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        var json = new Utf8JsonReader(text.Span, options);
        try
        {
            if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
            {
                throw Error(json.TokenStartIndex, "The JSON is not an object.", "Write {\"name\": value, ...}.");
            }

            while (NextField(ref json) is { } name)
            {
                ReadField(name, ref json);
            }

            json.Read();
        }
        catch (JsonException fault)
        {
            throw source.Error(
                $"The JSON is cut short or malformed at character {fault.BytePositionInLine + 1}.",
                "Check its quotes, commas and braces, and that no number is NaN or has a decimal comma.",
                firstLine + (int)(fault.LineNumber ?? 0));
        }

        return isResult ? FromResult() : FromFlatObject();
    }

    private void ReadField(string name, ref Utf8JsonReader json)
    {
        if (json.TokenType == JsonTokenType.Number)
        {
            AddNumber(numberFields, name, ref json);
            return;
        }

        firstOtherField ??= (name, json.TokenStartIndex);
        bool holdsValues = name is "upper_level_decisions" or "lower_level_decisions" or "values";
        isResult |= holdsValues;
        switch (json.TokenType)
        {
            case JsonTokenType.StartObject when holdsValues || name == "duals":
                hasPoint |= holdsValues;
                ReadNumbers(holdsValues ? values : duals, ref json);
                break;
            case JsonTokenType.StartArray when name == "followers":
                ReadFollowers(ref json);
                break;
            case JsonTokenType.String when !holdsValues && name is not ("objective" or "objective_value"):
                textFields[name] = StringAt(ref json);
                break;
            case not JsonTokenType.Null when holdsValues || name is "objective" or "objective_value":
                throw Error(
                    json.TokenStartIndex,
                    $"'{name}' has the wrong type.",
                    holdsValues ? "Write {\"name\": value, ...}." : "Write a number.");
            default:
                json.Skip();
                break;
        }
    }

    private void ReadFollowers(ref Utf8JsonReader json)
    {
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            if (json.TokenType != JsonTokenType.StartObject)
            {
                throw Error(json.TokenStartIndex, "A follower is not an object.", "Write {\"duals\": {\"row\": value, ...}}.");
            }

            while (NextField(ref json) is { } name)
            {
                if (name == "duals" && json.TokenType == JsonTokenType.StartObject)
                {
                    ReadNumbers(duals, ref json);
                }

                json.Skip();
            }
        }
    }

    private void ReadNumbers(PlacedNumbers numbers, ref Utf8JsonReader json)
    {
        while (NextField(ref json) is { } name)
        {
            AddNumber(numbers, name, ref json);
        }
    }

    private void AddNumber(PlacedNumbers numbers, string name, ref Utf8JsonReader json)
    {
        if (json.TokenType != JsonTokenType.Number || !json.TryGetDouble(out double value) || !double.IsFinite(value))
        {
            throw NotANumber(name, json.TokenStartIndex);
        }

        if (!numbers.TryPlace(name, value, LineOf(json.TokenStartIndex)))
        {
            throw Error(json.TokenStartIndex, $"{Characters.Quote(name)} is given twice.", "Keep one of the values.");
        }
    }

    /// <summary>The name of the object's next field, at whose value the reader then stands; null at the object's end.</summary>
    private string? NextField(ref Utf8JsonReader json)
    {
        if (!json.Read() || json.TokenType != JsonTokenType.PropertyName)
        {
            return null;
        }

        string? name = StringAt(ref json);
        json.Read();
        return name;
    }

    private string? StringAt(ref Utf8JsonReader json)
    {
        try
        {
            return json.GetString();
        }
        catch (InvalidOperationException)
        {
            throw Error(json.TokenStartIndex, "A \\u escape spells half a character.", "Write the character itself.");
        }
    }

    private ClaimedPoint FromFlatObject() =>
        firstOtherField is var (name, place) ? throw NotANumber(name, place) : new(numberFields);

    private ClaimedPoint FromResult()
    {
        if (!hasPoint)
        {
            string status = textFields.GetValueOrDefault("status") is { } word ? $"; its status is {Characters.Quote(word)}" : "";
            throw new ModelException(
                $"The result holds no point{status}.", "Give a file that has the variables' values.", source.Name);
        }

        if (!numberFields.TryGetValue("objective_value", out double minimized))
        {
            return new(values, duals, numberFields.TryGetValue("objective", out double objective) ? objective : null);
        }

        Sense? sense = Senses.Parse(textFields.GetValueOrDefault("objective_sense"));
        return new(values, duals, sense == Sense.Maximize ? 0 - minimized : minimized) { IsObjectiveMinimized = sense is null };
    }

    private ModelException NotANumber(string name, long place) =>
        Error(place, $"The value of {Characters.Quote(name)} is not a finite number.", "Write a number, without quotes.");

    private ModelException Error(long place, string problem, string remedy) => source.Error(problem, remedy, LineOf(place));

    private int LineOf(long place)
    {
        var (from, lineEnds) = place < counted.Place ? default : counted;
        counted = ((int)place, lineEnds + text.Span[from..(int)place].Count((byte)'\n'));
        return firstLine + counted.LineEnds;
    }
}
