using System.CommandLine;

namespace Bilevel.Cli.Clusters;

/// <summary>What is asked of Slurm.</summary>
/// <param name="Tasks">The number of tasks, if it was given.</param>
/// <param name="Options">The options of sbatch.</param>
internal sealed record SlurmRequest(int? Tasks, string[] Options);

/// <summary>The option --slurm and those that belong to it.</summary>
internal sealed class SlurmArguments
{
    private readonly Option<bool> slurm;
    private readonly Option<double?> tasks;
    private readonly Option[] dependent;

    // These have the names that sbatch gives them.
    private readonly Option<string?>[] passedOn =
    [
        new("--partition") { Description = "Slurm: the partition.", HelpName = "NAME" },
        new("--account") { Description = "Slurm: the account to charge.", HelpName = "NAME" },
        new("--time") { Description = "Slurm: the wall time of each task, such as 2:00:00.", HelpName = "TIME" },
        new("--mem") { Description = "Slurm: the memory of each task, such as 4G.", HelpName = "SIZE" },
    ];

    /// <param name="command">The command that gets the options.</param>
    /// <param name="description">What --slurm does there.</param>
    /// <param name="defaultTasks">For the help.</param>
    /// <param name="own">The command's own options that need --slurm.</param>
    public SlurmArguments(Command command, string description, string defaultTasks, params Option[] own)
    {
        slurm = new("--slurm") { Description = description };
        tasks = Parsers.Count("--tasks", "N", $"Slurm: the most tasks (default: {defaultTasks}).", 1);
        dependent = [.. own, tasks, .. passedOn];
        command.Add(slurm);
        foreach (Option option in dependent)
        {
            command.Add(option);
        }
    }

    /// <summary>Whether --slurm is given. Without it, its options are refused.</summary>
    public bool IsGiven(ParseResult parsed)
    {
        foreach (Option option in parsed.GetValue(slurm) ? [] : dependent)
        {
            if (parsed.GetResult(option) is { Implicit: false })
            {
                string hint = option.Name == "--time" ? " To stop a solve, give --time-limit." : "";
                throw new UsageException($"{option.Name} belongs to --slurm. Add that, or leave it out.{hint}");
            }
        }

        return parsed.GetValue(slurm);
    }

    /// <summary>Null without --slurm.</summary>
    public SlurmRequest? Read(ParseResult parsed, SolveOptions options) => !IsGiven(parsed) ? null : new(
        (int?)parsed.GetValue(tasks),
        [
            $"--cpus-per-task={options.Threads}",
            .. from option in passedOn
               where parsed.GetValue(option) is not null
               select $"{option.Name}={parsed.GetValue(option)}",
        ]);
}
