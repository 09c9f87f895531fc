using System.Text.Json;
using System.Text.Json.Serialization;
using Bilevel.Formats;
using Bilevel.Search;

namespace Bilevel.Distributed;

/// <summary>What is known of a part of the search.</summary>
/// <param name="IsFinished">Whether it was searched to its end.</param>
/// <param name="Bound">In the program's units.</param>
/// <param name="Iterations">The subproblems of all attempts.</param>
/// <param name="Seconds">The time of all attempts.</param>
/// <param name="Saved">When the last one ended.</param>
/// <param name="Shared">If it was searched to its end but for some branches, those.</param>
internal sealed record PartOutcome(
    bool IsFinished, double Bound, long Iterations, double Seconds, DateTime Saved, Sharing? Shared = null);

/// <summary>The branches of a part that were handed over, and a bound on all the rest of it.</summary>
internal sealed record Sharing(double OwnBound, SharedBranch[] Branches);

/// <summary>The parts of a search, how to branch in them, and as the rest all that was closed while they were made.</summary>
internal sealed record SplitPlan(string Program, bool IsLeaderFirst, Part[] Parts, PartOutcome Rest);

/// <summary>A <see cref="Node"/> as it is stored: the codes and the values of its literals, and its bound.</summary>
internal sealed record Part(int[] Codes, double[] Values, double Bound)
{
    public static Part Of(Node node) =>
        new([.. node.Literals.Select(literal => literal.Code)], [.. node.Literals.Select(literal => literal.Value)], node.Bound);

    public Node ToNode() => new([.. Codes.Zip(Values, (code, value) => new Literal(code, value))], Bound);
}

/// <summary>Whose folder it is.</summary>
internal sealed record SplitMarker(int Format, string Model, double Gap);

/// <summary>What the marker of any format has.</summary>
internal sealed record FormatOnly(int Format);

/// <summary>What the plan of any release has.</summary>
internal sealed record PartsOnly(JsonElement[] Parts);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(FormatOnly))]
[JsonSerializable(typeof(PartsOnly))]
[JsonSerializable(typeof(SharedBranch))]
[JsonSerializable(typeof(SplitMarker))]
[JsonSerializable(typeof(SplitPlan))]
[JsonSerializable(typeof(StoredPoint))]
internal sealed partial class SplitJson : JsonSerializerContext;

/// <summary>
/// The files of a split search, as docs/clusters.md lists them. Each is replaced atomically, so no reader needs a lock. Each
/// program has a plan and points under its own fingerprint, so releases that build different ones never touch each other's files.
/// </summary>
/// <param name="folder">The path.</param>
/// <param name="model">The fingerprint of the model.</param>
/// <param name="gap">The gap to which parts are searched.</param>
/// <param name="program">The fingerprint of the program.</param>
internal sealed class SplitFolder(string folder, string model, double gap, string program)
{
    // Format 1, of release 0.1.0, has no marker.
    private const int Format = 2;

    private readonly SplitMarker marker = new(Format, model, gap);

    public bool HasPlan => File.Exists(PlanPath);

    public string PointsFolder => Path.Join(folder, $"points-{program[..16]}");

    /// <summary>The folders with the points of other programs.</summary>
    public IEnumerable<string> OtherPoints => Others("points-*");

    private string MarkerPath => Path.Join(folder, "split.json");

    private string PlanPath => Path.Join(folder, $"plan-{program[..16]}.json");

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

    /// <summary>Makes sure that the folder is new or this model's. It writes nothing.</summary>
    /// <exception cref="ModelException">It is not.</exception>
    public void RequireOwn(Func<bool> fitsFirstFormat)
    {
        bool isMarked = File.Exists(MarkerPath);
        if (isMarked && Read<FormatOnly>(MarkerPath)?.Format is int format and > Format)
        {
            throw new ModelException(
                $"This split search has format {format}, and this version of Bilevel reads formats up to {Format}.",
                "Upgrade Bilevel, or choose another folder.",
                folder);
        }

        bool isOwn = isMarked
            ? (Read<SplitMarker>(MarkerPath) ?? throw Damaged(MarkerPath)) == marker
            : fitsFirstFormat();
        if (!isOwn)
        {
            throw new ModelException(
                "These are the parts of another model, relaxation or gap.", "Choose another folder, or delete this one.", folder);
        }
    }

    /// <summary>Says whose the folder is. This comes before any other file.</summary>
    public void Mark()
    {
        if (!File.Exists(MarkerPath))
        {
            Write(MarkerPath, marker);
        }
    }

    /// <summary>The most parts in a plan of another program; null if there is no such plan.</summary>
    public int? OtherPartCount() => Others("plan.json").Concat(Others("plan-*.json"))
        .Max(path => Read<PartsOnly>(path)?.Parts.Length);

    public SplitPlan ReadPlan() =>
        Read<SplitPlan>(PlanPath) is { } plan && plan.Program == program ? plan : throw Damaged(PlanPath);

    /// <summary>Saves the plan unless another process was faster, and returns the one that holds.</summary>
    public SplitPlan Save(bool isLeaderFirst, Part[] parts, PartOutcome rest)
    {
        if (!HasPlan)
        {
            var plan = new SplitPlan(program, isLeaderFirst, parts, rest);
            Directory.CreateDirectory(OutcomesOf(plan));
            Write(PlanPath, plan);
        }

        return ReadPlan();
    }

    /// <summary>The outcome of a part, by its number, or of a branch.</summary>
    public PartOutcome? Find(SplitPlan plan, string name) => Read<PartOutcome>(PathOf(plan, name));

    public void Save(SplitPlan plan, string name, PartOutcome outcome) => Write(PathOf(plan, name), outcome);

    /// <summary>What is known of a part together with the branches that it has handed over.</summary>
    public PartOutcome Total(SplitPlan plan, int part) => Total(plan, new SharedBranch($"{part}", plan.Parts[part]));

    /// <summary>Outcomes belong to one plan, so the tasks of an older one in the same folder can do no harm.</summary>
    public string OutcomesOf(SplitPlan plan) => Path.Join(folder, $"parts-{plan.Rest.Saved.Ticks:x}");

    private static ModelException Damaged(string path) =>
        new("This file of the split search is missing or damaged.", "Split into a new folder.", path);

    private IEnumerable<string> Others(string pattern) =>
        from path in Directory.Exists(folder) ? Directory.EnumerateFileSystemEntries(folder, pattern) : []
        where !Path.GetFileName(path).Contains(program[..16], StringComparison.Ordinal)
        select path;

    private PartOutcome Total(SplitPlan plan, SharedBranch branch)
    {
        PartOutcome own = Find(plan, branch.Name) ?? new(IsFinished: false, branch.Part.Bound, 0, 0, plan.Rest.Saved);
        PartOutcome[] all = own.Shared is var (bound, branches)
            ? [own with { IsFinished = true, Bound = bound }, .. branches.Select(other => Total(plan, other))]
            : [own];
        return new(
            all.All(outcome => outcome.IsFinished),
            all.Min(outcome => outcome.Bound),
            all.Sum(outcome => outcome.Iterations),
            all.Sum(outcome => outcome.Seconds),
            all.Max(outcome => outcome.Saved));
    }

    private string PathOf(SplitPlan plan, string name) => Path.Join(OutcomesOf(plan), $"{name}.json");
}
