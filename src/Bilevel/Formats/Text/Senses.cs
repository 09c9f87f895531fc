namespace Bilevel.Formats;

/// <summary>The words for a sense in MPS, LP and AUX files.</summary>
internal static class Senses
{
    public static Sense? Parse(ReadOnlySpan<char> word) =>
        word.IsAny("min", "minimize", "minimise", "minimum") ? Sense.Minimize
        : word.IsAny("max", "maximize", "maximise", "maximum") ? Sense.Maximize
        : null;
}
