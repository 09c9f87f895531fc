using System.CommandLine;
using System.Text.Json.Nodes;

namespace Bilevel.Cli.Batches;

/// <summary>Solves and saves one model of a batch in a process of its own, so that a crash costs no other result.</summary>
internal sealed class BatchModelCommand : Command
{
    private const string Word = "batch-model";

    // A shell's codes for SIGINT and SIGTERM, which can arrive before the tool is ready to catch them.
    private const int Interrupted = 130, Terminated = 143;

    private readonly Argument<string> folder = new("FOLDER");

    // Which of the settings is the sweep's.
    private readonly Option<string?> swept = new("--swept");
    private readonly ModelArguments modelArguments;
    private readonly SolveArguments solveArguments;

    public BatchModelCommand(CancellationToken cancellation)
        : base(Word)
    {
        Hidden = true;
        Add(folder);
        Add(swept);
        modelArguments = new(this);
        solveArguments = new(this, defaultThreads: 1);
        SetAction(parsed => Run(parsed, cancellation));
    }

    /// <summary>Runs this command for a model, and saves the reason if it dies.</summary>
    public static Outcome SolveApart(BatchFolder batch, BatchItem item, CancellationToken cancellation)
    {
        string[] swept = item.Swept is null ? [] : [$"--swept={item.Swept}"];
        var child = ChildProcess.Run(
            [.. ChildProcess.Self, Word, batch.Folder, item.Model, .. batch.OptionsOf(item), .. swept], input: null,
                cancellation: cancellation);
        if (child.ExitCode is not (0 or Interrupted or Terminated) && !cancellation.IsCancellationRequested)
        {
            string reason = child.Errors.Length > 0 ? child.Errors.Split('\n')[0] : "It was killed, perhaps for lack of memory.";
            batch.SaveFailure(
                item, batch.Stamp(item), Outcome.Crashed, $"The solve ended with exit code {child.ExitCode}. {reason}");
        }

        return batch.Find(item);
    }

    private void Run(ParseResult parsed, CancellationToken signal)
    {
        CancellationToken cancellation = UntilInputCloses(signal);
        var item = new BatchItem(modelArguments.ModelPath(parsed), parsed.GetValue(swept));
        IEnumerable<string> data =
            modelArguments.Data.Given(parsed).Where(word => item.Swept is null || word != DataArguments.Setting(item.Swept));
        var batch = new BatchFolder(parsed.GetRequiredValue(folder), [.. solveArguments.Given(parsed), .. data]);
        string stamp = batch.Stamp(item);
        List<string> warnings = [];
        try
        {
            var (model, result) =
                modelArguments.Solve(parsed, solveArguments.Read(parsed) with { OnWarning = warnings.Add }, cancellation);

            // An interrupted solve is not the answer to these options.
            if (!cancellation.IsCancellationRequested || ExitCode.Of(result.Status) == ExitCode.Proved)
            {
                batch.Save(item, stamp, JsonNode.Parse(result.ToJson(model))!, [.. warnings]);
            }
        }
        catch (ModelException fault) when (fault.File != Path.Join(batch.Folder, batch.ResultOf(item)))
        {
            batch.SaveFailure(item, stamp, Outcome.Error, CommandPhrases.Reword(fault.Message));
        }
    }

    // The batch holds the other end, so no solve outlives a batch that is killed.
    private static CancellationToken UntilInputCloses(CancellationToken signal)
    {
        var source = CancellationTokenSource.CreateLinkedTokenSource(signal);
        new Thread(Watch) { IsBackground = true }.Start();
        return source.Token;

        void Watch()
        {
            Console.OpenStandardInput().CopyTo(Stream.Null);
            source.Cancel();
        }
    }
}
