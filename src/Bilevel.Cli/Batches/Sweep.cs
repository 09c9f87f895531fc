using System.Globalization;
using Bilevel.Formats;

namespace Bilevel.Cli.Batches;

/// <summary>One solve of a batch.</summary>
/// <param name="Model">A full path.</param>
/// <param name="Swept"><c>NAME=VALUE</c>, in a sweep.</param>
internal sealed record BatchItem(string Model, string? Swept = null)
{
    public string? SweptValue => Swept?.Split('=', 2)[1];
}

/// <summary>
/// The values that <c>--sweep</c> gives a param: a list, in which <c>FROM..TO:STEP</c> stands for a run of numbers.
/// </summary>
internal sealed record Sweep(string Name, string[] Values)
{
    private const int MostValues = 10_000;
    private const string Form = "NAME=V1,V2,... or NAME=FROM..TO:STEP";

    public static Sweep Parse(string text)
    {
        var (name, list) = DataArguments.Split("--sweep", Form, text);
        string[] values = [.. list.Split(',', StringSplitOptions.TrimEntries).SelectMany(Expand).Take(MostValues + 1)];
        return values.Length > MostValues
            ? throw new UsageException($"--sweep takes at most {MostValues} values. Take longer steps.")
            : values.Length == 0 || values.Contains("") ? throw Malformed(list)
            : new(name, [.. values.Distinct()]);
    }

    public IEnumerable<BatchItem> Of(string model) => Values.Select(value => new BatchItem(model, $"{Name}={value}"));

    // In decimals, so that 0..1:0.1 has 0.3 and ends at 1.
    private static IEnumerable<string> Expand(string entry)
    {
        if (!entry.Contains(".."))
        {
            return [entry];
        }

        string[] ends = entry.Split("..", 2), rest = ends[1].Split(':', 2);
        var (from, to, step) = (Number(ends[0]), Number(rest[0]), rest is [_, string given] ? Number(given) : 1);
        return step < 1e-12m || to < from
            ? throw Malformed(entry)
            : Enumerable.Range(0, MostValues + 1).Select(count => from + (count * step)).TakeWhile(value => value <= to)
                .Select(value => value.ToString("0.############################", CultureInfo.InvariantCulture));

        decimal Number(string text) =>
            decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value) && Math.Abs(value) < 1e20m
                ? value
                : throw Malformed(entry);
    }

    private static UsageException Malformed(string text) =>
        new($"--sweep takes {Form}, with FROM up to TO and a STEP above 0, not {Characters.Quote(text)}.");
}
