using System.Text.Json;
using System.Text.Json.Serialization;
using Bilevel.Formats;
using Bilevel.Search;

namespace Bilevel.Solving;

/// <summary>What is known of a part of the search.</summary>
/// <param name="IsFinished">Whether it was searched to its end.</param>
/// <param name="Bound">In the program's units.</param>
/// <param name="Iterations">The subproblems of all attempts.</param>
/// <param name="Seconds">The time of all attempts.</param>
/// <param name="Saved">When the last one ended.</param>
internal sealed record PartOutcome(bool IsFinished, double Bound, long Iterations, double Seconds, DateTime Saved);

/// <summary>The parts of a search, how to branch in them, and as the rest all that was closed while they were made.</summary>
internal sealed record SplitPlan(string Fingerprint, bool IsLeaderFirst, Part[] Parts, PartOutcome Rest);

/// <summary>A <see cref="Node"/> as it is stored: the codes and the values of its literals, and its bound.</summary>
internal sealed record Part(int[] Codes, double[] Values, double Bound)
{
    public static Part Of(Node node) =>
        new([.. node.Literals.Select(literal => literal.Code)], [.. node.Literals.Select(literal => literal.Value)], node.Bound);

    public Node ToNode() => new([.. Codes.Zip(Values, (code, value) => new Literal(code, value))], Bound);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(PointExchange.SharedPoint))]
[JsonSerializable(typeof(SplitPlan))]
internal sealed partial class SplitJson : JsonSerializerContext;

/// <summary>The files of a split search. Each is replaced atomically, so no reader needs a lock.</summary>
internal sealed class SplitFolder(string folder, string fingerprint)
{
    public bool HasPlan => File.Exists(PlanPath);

    public string PointsFolder => Path.Join(folder, $"points-{fingerprint[..16]}");

    private string PlanPath => Path.Join(folder, "plan.json");

    /// <summary>The content of a file; null if it is missing or damaged.</summary>
    public static T? Read<T>(string path)
        where T : class
    {
        try
        {
            return File.Exists(path)
                ? (T?)JsonSerializer.Deserialize(File.ReadAllBytes(path), typeof(T), SplitJson.Default)
                : null;
        }
        catch (Exception e) when (e is JsonException or IOException)
        {
            return null;
        }
    }

    public static void Write<T>(string path, T content)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, content, typeof(T), SplitJson.Default));
    }

    public SplitPlan ReadPlan() => Read<SplitPlan>(PlanPath) switch
    {
        null =>
            throw new ModelException("The plan of the split search is missing or damaged.", "Split into a new folder.", PlanPath),
        SplitPlan plan when plan.Fingerprint == fingerprint => plan,
        _ => throw new ModelException(
            "These are the parts of another model, relaxation, gap or version of Bilevel.",
            "Choose another folder, or delete this one.",
            folder),
    };

    public SplitPlan Save(bool isLeaderFirst, Part[] parts, PartOutcome rest)
    {
        var plan = new SplitPlan(fingerprint, isLeaderFirst, parts, rest);
        Directory.CreateDirectory(OutcomesOf(plan));
        Write(PlanPath, plan);
        return plan;
    }

    public PartOutcome? Find(SplitPlan plan, int part) => Read<PartOutcome>(PathOf(plan, part));

    public void Save(SplitPlan plan, int part, PartOutcome outcome) => Write(PathOf(plan, part), outcome);

    // Outcomes belong to one plan, so the tasks of an older one in the same folder can do no harm.
    private string OutcomesOf(SplitPlan plan) => Path.Join(folder, $"parts-{plan.Rest.Saved.Ticks:x}");

    private string PathOf(SplitPlan plan, int part) => Path.Join(OutcomesOf(plan), $"{part}.json");
}
