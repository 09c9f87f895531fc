using Bilevel.Cli.Batches;

namespace Bilevel.Cli.Clusters;

/// <summary>Models that are dealt out to the tasks in turn.</summary>
/// <param name="Batch">Where the results go.</param>
/// <param name="Models">Their paths.</param>
/// <param name="Swept">For each, its setting in a sweep.</param>
internal sealed record BatchWork(BatchFolder Batch, string[] Models, string?[]? Swept = null)
{
    public IEnumerable<BatchItem> ModelsOf(int task, int tasks)
    {
        for (int index = task; index < Models.Length; index += tasks)
        {
            yield return new(Models[index], Swept?[index]);
        }
    }

    public void Run(int task, int tasks, Terminal terminal, CancellationToken cancellation)
    {
        foreach (BatchItem model in ModelsOf(task, tasks).TakeWhile(_ => !cancellation.IsCancellationRequested)
            .Where(Batch.IsOpen))
        {
            terminal.Out.WriteLine($"{BatchModelCommand.SolveApart(Batch, model, cancellation).Status} {model.Model}");
        }
    }
}

/// <summary><c>batch --slurm</c>.</summary>
internal static class SlurmBatch
{
    /// <summary>Submits each model that has neither a result nor a task.</summary>
    public static void Advance(
        BatchFolder batch, BatchItem[] models, SlurmRequest request, bool waits, Terminal terminal,
            CancellationToken cancellation)
    {
        // The queue is read before the results, so that a task which ends in between is not taken for lost.
        var submissions = new Submissions(batch.Folder, terminal);
        HashSet<string> inHand = [.. submissions.Alive().SelectMany(tasks => ResultsToCome(Work.Read(tasks.Key), tasks, batch))];
        ILookup<bool, BatchItem> open = models.Where(batch.IsOpen).ToLookup(model => inHand.Contains(batch.ResultOf(model)));
        BatchItem[] lost = [.. open[false]];
        if (lost.Length > 0)
        {
            var share = new BatchWork(batch, [.. lost.Select(item => item.Model)], [.. lost.Select(item => item.Swept)]);
            var work = new Work(Math.Min(request.Tasks ?? int.MaxValue, lost.Length), share);
            submissions.Submit(work, request, Words.Count(lost.Length, "model"));
        }

        if (waits && open.Count > 0)
        {
            submissions.Wait(onPoll: null, cancellation);
        }

        if (waits ? models.Any(batch.IsOpen) : open.Count > 0)
        {
            submissions.AskToCallAgain();
        }
    }

    private static IEnumerable<string> ResultsToCome(Work work, IEnumerable<int> tasks, BatchFolder batch) =>
        work.Batch is BatchWork earlier && earlier.Batch.Options.SequenceEqual(batch.Options)
            ? tasks.SelectMany(task => earlier.ModelsOf(task, work.Tasks)).Select(earlier.Batch.ResultOf)
            : throw new UsageException(
                $"{batch.Folder}: Tasks with other options still write here. Wait, cancel them, or choose another folder.");
}
