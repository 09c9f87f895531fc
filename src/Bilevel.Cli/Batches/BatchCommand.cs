using System.Collections.Concurrent;
using System.CommandLine;
using Bilevel.Cli.Clusters;

namespace Bilevel.Cli.Batches;

internal sealed class BatchCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string[]> inputs =
        new("FOLDER-OR-FILES")
        {
            Description = "Models, and folders that are searched for them.",
            Arity = ArgumentArity.OneOrMore,
        };
    private readonly Option<string?> output =
        new("--out")
        {
            Description = "Where the results go. What is already there is not solved again.",
            HelpName = "FOLDER",
            Required = true,
        };
    private readonly Option<double?> jobs =
        Parsers.Count("--jobs", "N", "The most models at once (default: enough to fill the cores).", 1, 1024);
    private readonly Option<bool> quiet = new("--quiet") { Description = "Show no progress." };
    private readonly Option<bool> wait = new("--wait") { Description = "Slurm: wait until the tasks have ended." };
    private readonly Option<string?> sweep = new("--sweep")
    {
        Description = "Solve each model for each of these values of a param: V1,V2,... or FROM..TO:STEP.",
        HelpName = "NAME=VALUES",
    };
    private readonly DataArguments dataArguments;
    private readonly SolveArguments solveArguments;
    private readonly SlurmArguments slurmArguments;

    public BatchCommand(Terminal terminal, CancellationToken cancellation)
        : base("batch", "Solve many models, across the cores or on a Slurm cluster.")
    {
        this.terminal = terminal;
        Add(inputs);
        Add(output);
        dataArguments = new(this);
        Add(sweep);
        solveArguments = new(this, defaultThreads: 1);
        Add(jobs);
        Add(quiet);
        slurmArguments = new(
            this,
            "Submit the models as a Slurm job array. Call again to collect, and to resubmit what was lost.",
            "one for each model",
            wait);
        SetAction(parsed => Run(parsed, cancellation));
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        // Options that do not go together are refused once, not for each model.
        SolveOptions options = solveArguments.Read(parsed);
        Solver.Solve(new(), options with { TimeLimit = TimeSpan.Zero }, cancellation);
        SlurmRequest? request = slurmArguments.Read(parsed, options);
        if (request is not null && parsed.GetValue(jobs) is not null)
        {
            throw new UsageException("--jobs is for this machine. With --slurm, give --tasks.");
        }

        Sweep? swept = parsed.GetValue(sweep) is string values ? Sweep.Parse(values) : null;
        if (swept is not null && dataArguments.Read(parsed).Params.ContainsKey(swept.Name))
        {
            throw new UsageException("--sweep and --set name the same param. Keep one.");
        }

        var batch = new BatchFolder(
            Parsers.OutputFolder(
                parsed.GetRequiredValue(output)!), [.. solveArguments.Given(parsed), .. dataArguments.Given(parsed)]);
        BatchItem[] models =
            [.. ModelList.Find(parsed.GetRequiredValue(inputs)).SelectMany(model => swept?.Of(model) ?? [new(model)])];
        batch.Create();
        if (request is null)
        {
            int atOnce = (int?)parsed.GetValue(jobs) ?? Math.Max(1, Environment.ProcessorCount / options.Threads);
            Terminal watcher = parsed.GetValue(quiet) ? new(terminal.Out, TextWriter.Null, IsInteractive: false) : terminal;
            SolveHere(batch, models, atOnce, watcher, cancellation);
        }
        else
        {
            SlurmBatch.Advance(batch, models, request, parsed.GetValue(wait), terminal, cancellation);
        }

        return BatchSummary.Conclude(batch, models, swept, terminal);
    }

    private static void SolveHere(
        BatchFolder batch, BatchItem[] models, int atOnce, Terminal terminal, CancellationToken cancellation)
    {
        BatchItem[] open = [.. models.Where(batch.IsOpen)];
        BatchProgress.Show(terminal, models, models.Length - open.Length, onFinished =>
        {
            var queue = new ConcurrentQueue<BatchItem>(open);
            Task.WhenAll(Enumerable.Range(0, Math.Min(atOnce, open.Length)).Select(_ => Task.Factory.StartNew(
                Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))).GetAwaiter().GetResult();

            void Work()
            {
                while (!cancellation.IsCancellationRequested && queue.TryDequeue(out BatchItem? model))
                {
                    onFinished(model, BatchModelCommand.SolveApart(batch, model, cancellation));
                }
            }
        });
    }
}
