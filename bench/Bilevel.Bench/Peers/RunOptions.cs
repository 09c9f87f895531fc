using System.CommandLine;
using System.Globalization;
using Bilevel.Bench.Harness;

namespace Bilevel.Bench.Peers;

/// <summary>The options that the commands share which time solvers on instances.</summary>
internal sealed class RunOptions
{
    private const string PathFilters = "Run only the models whose path contains one of these, such as random/case3 or public/";

    private readonly Option<string[]> solvers = new("--solvers")
    {
        Description = "The solvers to run; the others' saved runs are still reported [default: all]",
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly Option<double?> limit = new("--limit")
    {
        Description = "Seconds for each run [default: 60 on large markets, 30 on random/ and markets/, else 10]",
    };

    private readonly Option<string> folder = new("--out") { Description = "The folder for the saved runs and the report" };
    private readonly Option<FileInfo> tool = new("--tool") { Description = "Our executable [default: install src/Bilevel.Cli]" };
    private readonly Option<string[]> redo = new("--redo") { Description = "Discard this solver's saved runs on these models" };
    private readonly Option<int?> jobs = new("--jobs") { Description = "Runs at a time, each on its own core [default: 1]" };
    private readonly Argument<string[]> filters = new("filters");
    private readonly IReadOnlyList<Contender> contenders;
    private readonly bool isPinned;

    /// <param name="command">The command that gets the options.</param>
    /// <param name="contenders">Its solvers.</param>
    /// <param name="isPinned">Whether each run is held to one core, so that several can go at a time.</param>
    /// <param name="filterHelp">What its arguments choose.</param>
    public RunOptions(Command command, IReadOnlyList<Contender> contenders, bool isPinned, string filterHelp = PathFilters)
    {
        (this.contenders, this.isPinned, filters.Description) = (contenders, isPinned, filterHelp);
        folder.DefaultValueFactory = _ => Path.Combine("artifacts", command.Name);
        redo.AcceptOnlyFromAmong([.. contenders.Select(contender => contender.Name)]);
        solvers.AcceptOnlyFromAmong([.. contenders.Select(contender => contender.Name)]);
        RequireRange(jobs, 1, Environment.ProcessorCount);
        RequireRange(limit, 0.001, 1e6);
        command.Add(filters);
        Array.ForEach<Option>(
            [limit, folder, tool.AcceptExistingOnly(), redo, .. isPinned ? new Option[] { solvers, jobs } : []], command.Add);
    }

    public static void RequireRange(Option option, double least, double most) => option.Validators.Add(result =>
    {
        if (result.Tokens is [var token]
            && !(double.TryParse(token.Value, CultureInfo.InvariantCulture, out double value) && value >= least && value <= most))
        {
            result.AddError($"{option.Name} takes a number from {least} to {most}.");
        }
    });

    /// <summary>The names that contain one of the filters, or all without a filter.</summary>
    public static string[] Choose(string[] names, string[] filters) =>
        Array.Find(filters, filter => !names.Any(name => name.Contains(filter))) is { } unused
            ? throw new BenchmarkException($"No name has '{unused}' in it. The names are {string.Join(", ", names)}.")
            : Array.FindAll(names, name => filters.Length == 0 || filters.Any(name.Contains));

    public string[] Filters(ParseResult line) => line.GetValue(filters) ?? [];

    public string PathOf(ParseResult line, string file) => Path.Combine(line.GetRequiredValue(folder), file);

    /// <summary>Completes the runs of the chosen solvers, and returns them with those that are saved for the others.</summary>
    public async Task<Contest[]> Run(ParseResult line, Instance[] instances, CancellationToken cancellation)
    {
        var chosen = line.GetValue(solvers) is [_, ..] names ? contenders.IntersectBy(names, solver => solver.Name) : contenders;
        Runner runner = new(line.GetRequiredValue(folder), line.GetValue(limit), line.GetValue(tool)?.FullName, isPinned);
        runner.Discard(instances, contenders.IntersectBy(line.GetValue(redo) ?? [], contender => contender.Name));
        await runner.Complete(instances, chosen, line.GetValue(jobs) ?? 1, cancellation);
        return runner.Contests(instances, contenders);
    }

    /// <summary>Prints and saves a report beside the table of all runs. The exit code is 1 if a run of ours was faulty.</summary>
    public int Conclude(ParseResult line, Contest[] contests, string report)
    {
        report += RunTables.Objections(contests);
        Output.Save(PathOf(line, "runs.tsv"), RunTables.Tsv(contests));
        Output.Save(PathOf(line, "report.md"), report);
        Console.Write(report);
        return contests.Any(contest => contest.HasFaultOfOurs) ? 1 : 0;
    }
}
