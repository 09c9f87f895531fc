using System.CommandLine;

namespace Bilevel.Cli;

/// <summary>The options that say how to solve.</summary>
internal sealed class SolveArguments
{
    // Longer than this is no limit, and would overflow a TimeSpan.
    private const double LongestSeconds = 1e9;

    private readonly RelaxArgument relax;
    private readonly Option<double?> timeLimit =
        Parsers.Number(
            "--time-limit",
            "SECONDS",
            "Stop after this long with the best point and a true bound.",
            value => value >= 0,
            "a number of seconds");
    private readonly Option<double?> gap = Parsers.Number(
        "--gap",
        "GAP",
        "The relative gap at which a point counts as optimal (default 1e-6).",
        value => value is >= 0 and < 1,
        "at least 0 and below 1");
    private readonly Option<double?> threads;
    private readonly Option<double?> memoryLimit =
        Parsers.Count("--memory-limit", "MB", "The megabytes for cuts, open nodes and stored tableaux (default 1024).", 16);
    private readonly Option<string?> method = Parsers.Word(
        "--method",
        "dbd (default); classic, the paper's own loop; or big-m, a baseline that proves nothing.",
        ["dbd", "classic", "big-m"]);
    private readonly Option<double?> bigM = Parsers.BigM("The M of --method big-m.");
    private readonly Option<bool> pessimistic =
        new("--pessimistic") { Description = "Ties go against the leader, and its rows must hold for every optimal reply." };
    private readonly int? defaultThreads;

    /// <param name="command">The command that gets the options.</param>
    /// <param name="defaultThreads">Null for one thread on each core.</param>
    public SolveArguments(Command command, int? defaultThreads = null)
    {
        this.defaultThreads = defaultThreads;
        string threadsHelp = defaultThreads is null
            ? "The most threads (default: one for each core; 1 for a Slurm task)."
            : "The threads for each model (default 1).";
        threads = Parsers.Count("--threads", "N", threadsHelp, 1, 1024);
        relax = new(command);
        command.Add(pessimistic);
        command.Add(method);
        command.Add(bigM);
        command.Add(timeLimit);
        command.Add(gap);
        command.Add(threads);
        command.Add(memoryLimit);
    }

    /// <summary>The options that were given, in one order and spelling, as words for another command line.</summary>
    public string[] Given(ParseResult parsed) =>
    [
        .. from option in new Option[] { relax.Option, method, bigM, timeLimit, gap, threads, memoryLimit }
           let value = parsed.GetResult(option)?.GetValueOrDefault<object>()
           where value is not null
           select FormattableString.Invariant($"{option.Name}={value}"),
        .. parsed.GetValue(pessimistic) ? [pessimistic.Name] : Array.Empty<string>(),
    ];

    public SolveOptions Read(ParseResult parsed, bool isForSlurm = false)
    {
        var defaults = new SolveOptions();
        return new()
        {
            Relax = relax.Read(parsed),
            Pessimistic = parsed.GetValue(pessimistic),
            Method = parsed.GetValue(method) switch { "classic" => Method.Classic, "big-m" => Method.BigM, _ => Method.Dbd },
            BigM = parsed.GetValue(bigM),
            TimeLimit = parsed.GetValue(timeLimit) is double seconds and < LongestSeconds ? TimeSpan.FromSeconds(seconds) : null,
            Gap = parsed.GetValue(gap) ?? defaults.Gap,
            Threads = (int?)parsed.GetValue(threads) ?? defaultThreads ?? (isForSlurm ? 1 : defaults.Threads),
            MemoryLimit = (int?)parsed.GetValue(memoryLimit) ?? defaults.MemoryLimit,
        };
    }
}
