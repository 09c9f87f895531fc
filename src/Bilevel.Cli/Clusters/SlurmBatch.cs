using Bilevel.Cli.Batches;

namespace Bilevel.Cli.Clusters;

/// <summary>Models that are dealt out to the tasks in turn.</summary>
internal sealed record BatchWork(BatchFolder Batch, string[] Models)
{
    public IEnumerable<string> ModelsOf(int task, int tasks)
    {
        for (int index = task; index < Models.Length; index += tasks)
        {
            yield return Models[index];
        }
    }

    public void Run(int task, int tasks, Terminal terminal, CancellationToken cancellation)
    {
        foreach (string model in ModelsOf(task, tasks).TakeWhile(_ => !cancellation.IsCancellationRequested).Where(Batch.IsOpen))
        {
            terminal.Out.WriteLine($"{BatchModelCommand.SolveApart(Batch, model, cancellation).Status} {model}");
        }
    }
}

/// <summary><c>batch --slurm</c>.</summary>
internal static class SlurmBatch
{
    /// <summary>Submits each model that has neither a result nor a task.</summary>
    public static void Advance(
        BatchFolder batch, string[] models, SlurmRequest request, bool waits, Terminal terminal, CancellationToken cancellation)
    {
        // The queue is read before the results, so that a task which ends in between is not taken for lost.
        var submissions = new Submissions(batch.Folder, terminal);
        HashSet<string> inHand = [.. submissions.Alive().SelectMany(tasks => ResultsToCome(Work.Read(tasks.Key), tasks, batch))];
        ILookup<bool, string> open = models.Where(batch.IsOpen).ToLookup(model => inHand.Contains(batch.ResultOf(model)));
        string[] lost = [.. open[false]];
        if (lost.Length > 0)
        {
            var work = new Work(Math.Min(request.Tasks ?? int.MaxValue, lost.Length), new BatchWork(batch, lost));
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
