using System.Globalization;
using System.Text.RegularExpressions;
using Bilevel.Bench.Harness;

namespace Bilevel.Bench.Peers;

/// <summary>A line of expected.tsv in bench/instances, or in the folder that BILEVEL_INSTANCES names.</summary>
/// <param name="File">The model's path within that folder, or its full path.</param>
/// <param name="Aux">The name of the AUX file beside it, if any.</param>
/// <param name="Relax">Whose integrality is dropped.</param>
/// <param name="Expected">The reference status; null where the row is open.</param>
/// <param name="Objective">The optimum, or for an open row the best point known.</param>
internal sealed partial record Instance(string File, string? Aux, Relaxation Relax, Status? Expected, double? Objective)
{
    /// <summary>The paper's M for its random family, and for the others one that tolerances do not yet swamp.</summary>
    public const double RandomBigM = 100, OtherBigM = 1e5;

    public static double DefaultGap { get; } = new SolveOptions().Gap;

    public static string Folder => Path.GetFullPath(
        Environment.GetEnvironmentVariable("BILEVEL_INSTANCES") is { Length: > 0 } folder ? folder : "bench/instances");

    /// <summary>The gap at which a run ends; null for the default.</summary>
    public double? Gap { get; init; }

    /// <summary>Whether the time to a first point is measured, which takes more runs of our tool.</summary>
    public bool TimesFirstPoint { get; init; }

    public string Name => Relax == Relaxation.None ? File : $"{File}:{RelaxOption}";

    /// <summary>The folder, and for the random instances the case.</summary>
    public string Family => IsIn("random/") ? File.Split('-')[0] : File[..Math.Max(0, File.LastIndexOf('/'))];

    public double BigM => IsIn("random/") ? RandomBigM : OtherBigM;

    public double DefaultLimit => Gap is not null ? 60 : IsIn("random/") || IsIn("markets/") ? 30 : 10;

    /// <summary>What names this instance to <c>bilevel solve</c>.</summary>
    public string[] Arguments =>
    [
        ModelPath,
        .. AuxPath is null ? [] : new[] { "--aux", AuxPath },
        .. Relax == Relaxation.None ? [] : new[] { "--relax", RelaxOption },
        .. Gap is double gap ? new[] { "--gap", gap.ToString(CultureInfo.InvariantCulture) } : [],
    ];

    public string ModelPath => Path.Combine(Folder, File);

    public string? AuxPath => Aux is null ? null : Path.Combine(Path.GetDirectoryName(ModelPath)!, Aux);

    private bool IsAvailable => System.IO.File.Exists(ModelPath) || GeneratedName().IsMatch(File);

    private string RelaxOption => Relax.ToString().ToLowerInvariant();

    /// <summary>
    /// The instances whose name contains one of the filters, or all without a filter. A model of the random family is
    /// generated if its file is missing, and any other is then left out.
    /// </summary>
    /// <param name="filters">Parts of names.</param>
    /// <param name="subfolder">One with a table of its own, whose third column is a family and not a relaxation.</param>
    public static Instance[] Matching(string[] filters, string subfolder = "")
    {
        Instance[] listed = Listed(subfolder), available = Array.FindAll(listed, instance => instance.IsAvailable);
        if (filters.FirstOrDefault(filter => !available.Any(instance => instance.Name.Contains(filter))) is { } unused)
        {
            throw new BenchmarkException(
                $"No model in {Folder} has '{unused}' in its path. Try 'random/', or see docs/performance.md for the others.");
        }

        if (listed.Count(instance => IsChosen(instance) && !instance.IsAvailable) is > 0 and int missing)
        {
            Console.Error.WriteLine($"Left out {missing} instances whose files are not in {Folder}.");
        }

        Instance[] chosen = Array.FindAll(available, IsChosen);
        Array.ForEach(chosen, instance => instance.GenerateIfMissing());
        return chosen;

        bool IsChosen(Instance instance) => filters.Length == 0 || filters.Any(instance.Name.Contains);
    }

    /// <summary>The listed instances under a prefix whose files are there.</summary>
    public static Instance[] Available(string prefix) =>
        Array.FindAll(Listed(), instance => instance.IsIn(prefix) && instance.IsAvailable);

    /// <summary>At most so many of each family, evenly spaced in its list.</summary>
    public static Instance[] Sample(Instance[] instances, int most) =>
    [
        .. from family in instances.GroupBy(instance => instance.Family, (_, members) => members.ToArray())
           let count = Math.Min(most, family.Length)
           from k in Enumerable.Range(0, count)
           select family[((2 * k) + 1) * family.Length / (2 * count)],
    ];

    public bool IsIn(string prefix) => File.StartsWith(prefix, StringComparison.Ordinal);

    public Model Read() => ModelFile.Read(ModelPath, AuxPath);

    [GeneratedRegex(@"^random/case([1-4])-([0-9]{1,9})\.blp$")]
    private static partial Regex GeneratedName();

    private void GenerateIfMissing()
    {
        if (!System.IO.File.Exists(ModelPath))
        {
            GroupCollection parts = GeneratedName().Match(File).Groups;
            Directory.CreateDirectory(Path.GetDirectoryName(ModelPath)!);
            ModelFile.Write(RandomFamily.OfCase(Number(parts[1]), Number(parts[2])), ModelPath);
        }

        static int Number(Group digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture);
    }

    private static Instance[] Listed(string subfolder = "")
    {
        string table = Path.Combine(Folder, subfolder, "expected.tsv");
        if (!System.IO.File.Exists(table))
        {
            throw new BenchmarkException($"There is no {table}. Run this at the root of a checkout, or set BILEVEL_INSTANCES.");
        }

        return
        [
            .. from line in System.IO.File.ReadLines(table).Index().Skip(1)
               where !string.IsNullOrWhiteSpace(line.Item)
               select Parse(line.Item, subfolder, $"{table}:{line.Index + 1}"),
        ];
    }

    private static Instance Parse(string line, string subfolder, string place)
    {
        try
        {
            string[] cells = line.Split('\t');
            return new(
                Path.Combine(subfolder, cells[0]),
                cells[1] == "" ? null : cells[1],
                cells[2] == "" || subfolder != "" ? Relaxation.None : Enum.Parse<Relaxation>(cells[2], ignoreCase: true),
                cells[3] == "open" ? null : Enum.Parse<Status>(cells[3], ignoreCase: true),
                cells[4] == "" ? null : double.Parse(cells[4], CultureInfo.InvariantCulture));
        }
        catch (Exception error) when (error is IndexOutOfRangeException or ArgumentException or FormatException)
        {
            throw new BenchmarkException($"{place}: expected model, aux, relax, status and objective, separated by tabs.");
        }
    }
}
