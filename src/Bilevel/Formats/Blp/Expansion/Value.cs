using System.Globalization;
using System.Text;

namespace Bilevel.Formats;

/// <summary>A member of a set, a param or a cell: a number, or else a text.</summary>
internal readonly record struct Value(Number Number, string? Text = null)
{
    /// <summary>
    /// A text, in the one spelling that keys have: "1.0" is the number 1, and a date is written as in ISO 8601.
    /// </summary>
    public static Value OfText(string text) => Number.TryParse(text, out Number number)
        ? new(number)
        : new(0, Moments.Spell(text, isDayFirst: null) ?? text);

    /// <summary>Appends it as it stands between the brackets of a name.</summary>
    public void AppendTo(StringBuilder name)
    {
        if (Text is not null)
        {
            name.Append(Modeling.IndexedName.Quote(Text));
        }
        else if (Number.Digits is null)
        {
            name.Append(CultureInfo.InvariantCulture, $"{Number.Value}");
        }
        else
        {
            name.Append(Number.Digits);
        }
    }

    public override string ToString() => Text is null ? Number.ToString() : Characters.Quote(Text);
}

/// <summary>One member of a set: a value for each of its places.</summary>
internal readonly record struct Key(Value[] Parts)
{
    public bool Equals(Key other) => Parts.AsSpan().SequenceEqual(other.Parts);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        foreach (Value part in Parts)
        {
            hash.Add(part);
        }

        return hash.ToHashCode();
    }

    public override string ToString() => Parts is [Value only] ? $"{only}" : $"({string.Join(", ", Parts)})";
}
