using System.CommandLine;
using Bilevel.Api;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers;
using Bilevel.Lp;
using Bilevel.Numerics;
using Bilevel.Search;

namespace Bilevel.Bench.Levers;

/// <summary>The command <c>levers</c>: what each technique is worth, by solving again without it, in this process.</summary>
internal static class LeversCommand
{
    // Runs shorter than this say little about the search, and longer ones would take too long to repeat for each technique.
    private const long LeastIterations = 100;
    private const double MostSeconds = 0.4;
    private const double LimitFactor = 5;

    public static Command Create()
    {
        Argument<string[]> filters = new("filters") { Description = "Use only the models whose path contains one of these" };
        Command command = new("levers", "Switches off each technique in turn on BILEVEL_INSTANCES.") { filters };
        command.SetAction((line, _) => BenchmarkException.Guard(() =>
        {
            Console.Write(Report(Instance.Matching(line.GetValue(filters) ?? [])));
            return Task.FromResult(0);
        }));
        return command;
    }

    private static string Report(Instance[] instances)
    {
        // Choosing the rows also gets the code compiled.
        var rows = (
            from instance in instances
            let model = instance.Read()
            let trial = Solve(instance, model, MostSeconds)
            where trial is { Status: Status.Optimal, Iterations: >= LeastIterations }
            orderby trial.Elapsed descending
            select (Instance: instance, Model: model)).ToArray();
        (string Name, Technique Off, EngineKind? Kind)[] variants =
        [
            .. Enum.GetValues<Technique>().Where(technique => technique != Technique.None)
                .Select(technique => ($"No {technique}", technique, (EngineKind?)null)),
            ("Sparse engine only", Technique.None, EngineKind.Sparse),
            ("HiGHS only", Technique.None, EngineKind.Highs),
        ];
        var ratios = rows.Select(row => Compare(row.Instance, row.Model, variants)).ToArray();
        return $"{rows.Length} rows; a stopped run counts as {LimitFactor} times the default.\n\n" + Tables.Markdown(
            ["Variant", "Time over the default's", "On the slowest quarter", "Rows stopped"],
            rows.Length == 0 ? [] : variants.Select((variant, index) => new object?[]
            {
                variant.Name,
                Means.Geometric(ratios.Select(row => row[index])),
                Means.Geometric(ratios.Take((rows.Length + 3) / 4).Select(row => row[index])),
                ratios.Count(row => row[index] >= LimitFactor),
            }));
    }

    private static double[] Compare(Instance instance, Model model, (string Name, Technique Off, EngineKind? Kind)[] variants)
    {
        // The first run of a model is the slowest, and no variant is that one.
        Result usual = Solve(instance, model, 60);
        double seconds = Solve(instance, model, 60).Elapsed.TotalSeconds;
        var (limit, optimum) = (LimitFactor * seconds, usual.Objective.GetValueOrDefault());
        double error = 1e-5 * (1 + Math.Abs(optimum));
        return Array.ConvertAll(variants, variant => Solve(instance, model, limit, variant.Off, variant.Kind) switch
        {
            { Status: Status.Limit } => LimitFactor,
            { Status: Status.Optimal, Objective: double found } result when Math.Abs(found - optimum) <= error =>
                Math.Min(LimitFactor, result.Elapsed.TotalSeconds / seconds),
            Result result =>
                throw new BenchmarkException($"{variant.Name} gives {result.Status} {result.Objective} on {instance.Name}."),
        });
    }

    private static Result Solve(
        Instance instance, Model model, double seconds, Technique off = Technique.None, EngineKind? kind = null)
    {
        var limits = new Limits(new(TimeSpan.FromSeconds(seconds), CancellationToken.None), 1L << 30);
        return new Session(model, new() { Relax = instance.Relax, Threads = 1 }, limits) { Off = off, Engine = kind }.Run();
    }
}
