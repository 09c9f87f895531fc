using System.CommandLine;

namespace Bilevel.Cli.Clusters;

/// <summary>Parts of one search, and all that a task needs to build the same program.</summary>
internal sealed record SplitWork(
    string Folder,
    string Model,
    string? Aux,
    Relaxation Relax,
    double Gap,
    int Threads,
    int MemoryLimit,
    TimeSpan? TimeLimit,
    int[] Parts,
    string[]? Data = null)
{
    public void Run(string submission, int task, Terminal terminal, CancellationToken cancellation)
    {
        var options =
            new SolveOptions { Relax = Relax, Gap = Gap, Threads = Threads, MemoryLimit = MemoryLimit, TimeLimit = TimeLimit };
        IEnumerable<int> claimed = new Claims(submission, task).Take(Parts, part => terminal.Out.WriteLine($"part {part}"));
        Model model = ModelFile.ReadWith(Model, DataArguments.Of(Data ?? []), Aux, null, cancellation);
        SplitSolver.Search(model, Folder, claimed, options, cancellation);
    }
}

/// <summary><c>solve --slurm</c>: splits the search, submits the parts that are open, waits, and merges.</summary>
internal sealed class SlurmSolve
{
    private const int DefaultTasks = 16, PartsPerTask = 2, MostParts = 100_000;

    private readonly Option<string?> folder =
        new("--out")
        {
            Description = "Slurm: the shared folder for the parts (default: the model's name with .parts).",
            HelpName = "FOLDER",
        };
    private readonly Option<double?> parts =
        Parsers.Count("--parts", "N", "Slurm: how many parts to make (default: 2 for each task).", 1, MostParts);
    private readonly Option<bool> noWait = new("--no-wait") { Description = "Slurm: submit, and print what is known so far." };
    private readonly SlurmArguments slurmArguments;

    public SlurmSolve(Command command) => slurmArguments = new(
        command, "Split the search over a Slurm job array. Call again to resubmit what was lost.", "16", folder, parts, noWait);

    public bool IsAsked(ParseResult parsed) => slurmArguments.IsGiven(parsed);

    public (Model Model, Result Result) Run(
        ParseResult parsed, ModelArguments arguments, SolveOptions options, Terminal terminal, CancellationToken cancellation)
    {
        SlurmRequest request = slurmArguments.Read(parsed, options)!;
        string shared = Parsers.OutputFolder(parsed.GetValue(folder) ?? $"{arguments.Name(parsed)}.parts");
        Model model = arguments.Read(parsed, terminal.Warn, cancellation);
        var submissions = new Submissions(shared, terminal);

        // The queue is read before the parts, so that a task which ends in between is not taken for lost.
        bool isRunning = submissions.Alive().Count > 0;
        int tasks = request.Tasks ?? DefaultTasks;
        int wanted = (int?)parsed.GetValue(parts) ?? (int)Math.Min(MostParts, (long)PartsPerTask * tasks);
        int[] open = [.. SplitSolver.Split(model, shared, wanted, options, cancellation)];
        if (open.Length > 0 && !isRunning)
        {
            var work = new SplitWork(
                shared,
                Path.GetFullPath(arguments.ModelPath(parsed)),
                arguments.AuxPath(parsed) is string aux ? Path.GetFullPath(aux) : null,
                options.Relax,
                options.Gap,
                options.Threads,
                options.MemoryLimit,
                options.TimeLimit,
                open,
                arguments.Data.Given(parsed));
            submissions.Submit(new(Math.Min(tasks, open.Length), Split: work), request, Words.Count(open.Length, "part"));
        }

        if (open.Length > 0 && !parsed.GetValue(noWait))
        {
            // A merge reports its progress.
            submissions.Wait(options.OnProgress is null ? null : () => SplitSolver.Merge(model, shared, options), cancellation);
        }

        Result result = SplitSolver.Merge(model, shared, options);
        if (result.Status == Status.Limit)
        {
            submissions.AskToCallAgain();
        }

        return (model, result);
    }
}
