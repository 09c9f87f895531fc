using System.CommandLine;
using System.Globalization;
using Bilevel.Bench.Harness;

namespace Bilevel.Bench.Peers;

/// <summary>The options that the commands <c>peers</c> and <c>threads</c> share.</summary>
internal sealed class RunOptions
{
    private readonly Argument<string[]> filters = new("filters")
    {
        Description = "Run only the models whose path contains one of these, such as random/case3 or public/",
    };

    private readonly Option<double?> limit = new("--limit")
    {
        Description = "Seconds for each run [default: 60 on random/ and markets/, 10 elsewhere]",
    };

    private readonly Option<string> folder = new("--out") { Description = "The folder for the saved runs and the report" };
    private readonly Option<FileInfo> tool = new("--tool") { Description = "Our executable [default: publish src/Bilevel.Cli]" };
    private readonly Option<string[]> redo = new("--redo") { Description = "Discard this solver's saved runs on these models" };
    private readonly IReadOnlyList<Contender> contenders;

    public RunOptions(Command command, IReadOnlyList<Contender> contenders)
    {
        this.contenders = contenders;
        folder.DefaultValueFactory = _ => Path.Combine("artifacts", command.Name);
        redo.AcceptOnlyFromAmong([.. contenders.Select(contender => contender.Name)]);
        RequireRange(limit, 0.001, 1e6);
        command.Add(filters);
        Array.ForEach<Option>([limit, folder, tool.AcceptExistingOnly(), redo], command.Add);
    }

    public static void RequireRange(Option option, double least, double most) => option.Validators.Add(result =>
    {
        if (result.Tokens is [var token]
            && !(double.TryParse(token.Value, CultureInfo.InvariantCulture, out double value) && value >= least && value <= most))
        {
            result.AddError($"{option.Name} takes a number from {least} to {most}.");
        }
    });

    public string PathOf(ParseResult line, string file) => Path.Combine(line.GetRequiredValue(folder), file);

    /// <summary>Completes the runs of the chosen solvers, and returns them with those that are saved for the others.</summary>
    public async Task<Contest[]> Run(ParseResult line, IEnumerable<Contender> chosen, int atOnce, CancellationToken cancellation)
    {
        Instance[] instances = Instance.Matching(line.GetValue(filters) ?? []);
        Runner runner = new(line.GetRequiredValue(folder), line.GetValue(limit), line.GetValue(tool)?.FullName);
        runner.Discard(instances, contenders.IntersectBy(line.GetValue(redo) ?? [], contender => contender.Name));
        await runner.Complete(instances, chosen, atOnce, cancellation);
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
