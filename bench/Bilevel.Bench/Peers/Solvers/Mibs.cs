using System.Globalization;
using System.Text.RegularExpressions;
using Bilevel.Bench.Harness;

namespace Bilevel.Bench.Peers.Solvers;

/// <summary>The executable of MibS, with its default settings.</summary>
internal static partial class Mibs
{
    public const string Variable = "BILEVEL_MIBS";

    /// <summary>Null if the environment names none.</summary>
    public static string? Executable => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } path ? path : null;

    public static string[] Command(Instance instance, string seconds) =>
    [
        Executable ?? throw new BenchmarkException($"Set {Variable} to the path of MibS's executable."),
        "-Alps_instance", instance.ModelPath, "-MibS_auxiliaryInfoFile", instance.AuxPath!, "-Alps_timeLimit", seconds,
    ];

    /// <summary>What its log claims, timed as a whole process. A point counts only with a finished search.</summary>
    public static Answer? Parse(ChildProcess run)
    {
        double? value = Quality().Match(run.Output) is { Success: true } found
            ? double.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture)
            : null;
        return run.Output.Contains("Search completed.") && value is not null
            ? new(Status.Optimal, value, value, run.Seconds, null)
            : run.ExitCode == 0 || run.WasKilled ? new(Status.Limit, null, null, run.Seconds, null)
            : null;
    }

    [GeneratedRegex(@"Best solution found had quality (\S+)")]
    private static partial Regex Quality();
}
