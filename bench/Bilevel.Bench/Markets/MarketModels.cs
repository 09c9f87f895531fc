using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers;

namespace Bilevel.Bench.Markets;

/// <summary>The models of the command <c>markets</c>, each with the gap that it is asked for.</summary>
/// <param name="folder">Where generated models go.</param>
/// <param name="networks">The folder of the case files.</param>
/// <param name="tolls">The published toll models that are at hand.</param>
internal sealed class MarketModels(string folder, string networks, Instance[] tolls)
{
    private const double TollGap = 0.03;

    // The best known points are those of seed 1.
    private static readonly (string Name, double Gap, double? BestKnown)[] Targets =
    [
        ("bidding-24-24-1", 1e-4, 232855.4),
        ("bidding-118-24-1", 1e-4, 293813.758),
        ("bidding-24-4-5", 0.005, 29640.162),
        ("bidding-24-24-5", 0.02, 169526.482),
        ("storage-24-24-1", 1e-4, 27899.4502),
        ("storage-118-24-1", 1e-4, 728.277637),
        ("storage-24-24-5", 0.03, 26446.246),
        ("ramping-24-24-1", 0.03, 203009.115),
        ("expansion-24-4-1", 1e-6, -261717.128),
        ("expansion-24-4-5", 1e-6, -325671.792),
        ("expansion-118-4-1", 1e-4, -576828.453),
        ("expansion-118-24-1", 1e-4, null),
        ("sizing-24-4-1", 0.03, null),
        ("sizing-118-4-1", 0.03, null),
        ("factors-bidding-39-24-1", 1e-4, null),
        ("factors-bidding-118-24-1", 1e-4, null),
        ("factors-expansion-39-4-5", 1e-6, null),
        ("factors-expansion-118-4-1", 1e-4, null),
        ("tariff-100-24-1", 0.005, 61396.27),
        ("tariff-500-24-1", 0.01, 314855.663),
    ];

    /// <summary>The models whose name contains a filter, or all without one. A filter that ends in .blp is a path.</summary>
    public Instance[] Matching(string[] filters, int[] seeds)
    {
        var byKind = filters.ToLookup(filter => filter.EndsWith(".blp", StringComparison.OrdinalIgnoreCase));
        string[] names =
            RunOptions.Choose([.. Targets.Select(target => target.Name), .. tolls.Select(toll => toll.Name)], [.. byKind[false]]);
        bool hasOnlyPaths = byKind.Contains(true) && !byKind.Contains(false);
        return [.. byKind[true].Select(OfFile).Concat(hasOnlyPaths ? [] : names.SelectMany(Named)).Distinct()];

        IEnumerable<Instance> Named(string name) =>
            Array.Find(tolls, toll => toll.Name == name) is { } toll ? [toll with { Gap = TollGap }]
                : seeds.Select(seed => Generated(name, seed));
    }

    public Instance Generated(string name, int seed) =>
        Saved($"{name}.{seed}", () => PowerFamilies.Generate(name, seed, networks));

    /// <summary>A model under a name, which is only made if its file is missing.</summary>
    public Instance Saved(string name, Func<Model> make)
    {
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, $"{name}.blp");
        if (!File.Exists(path))
        {
            ModelFile.Write(make(), path);
        }

        return OfFile(path);
    }

    // A file that is named as a generated one, NAME.SEED.blp, has that model's target.
    private static Instance OfFile(string path)
    {
        if (!File.Exists(path))
        {
            throw new BenchmarkException($"There is no {path}.");
        }

        string[] parts = Path.GetFileName(path).Split('.');
        var (name, gap, bestKnown) = Array.Find(Targets, target => target.Name == parts[0]);
        return new(Path.GetFullPath(path), null, Relaxation.None, null, name is not null && parts[1] == "1" ? bestKnown : null)
        {
            Gap = name is null ? Instance.DefaultGap : gap,
        };
    }
}
