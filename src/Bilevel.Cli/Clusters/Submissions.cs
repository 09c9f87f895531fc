using System.Globalization;

namespace Bilevel.Cli.Clusters;

/// <summary>What the tasks of one submission are to do: models of a batch, or parts of a search.</summary>
internal sealed record Work(int Tasks, BatchWork? Batch = null, SplitWork? Split = null)
{
    /// <exception cref="UsageException">The submission's folder does not say.</exception>
    public static Work Read(string submission) => StoredJson.Read<Work>(PathIn(submission))
        ?? throw new UsageException(
            $"{PathIn(submission)}: The file is missing or damaged. Cancel its tasks with scancel and call again.");

    public void Write(string submission) => StoredJson.Write(PathIn(submission), this);

    private static string PathIn(string submission) => Path.Join(submission, "work.json");
}

/// <summary>
/// All that was handed to Slurm from one folder. Each submission has a folder under slurm/ with its work and its logs.
/// Its jobs bear that folder's name, so the queue alone tells what is still alive, even if a call was killed while submitting.
/// </summary>
internal sealed class Submissions(string folder, Terminal terminal)
{
    private const int MostQueueFailures = 10;
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    private string Folder { get; } = Path.Join(folder, "slurm");

    /// <summary>Submits the tasks, in as many arrays as the cluster's limit calls for.</summary>
    public void Submit(Work work, SlurmRequest request, string what)
    {
        int size = Slurm.LargestArray();
        string name =
            string.Create(CultureInfo.InvariantCulture, $"bilevel-{DateTime.UtcNow:yyyyMMdd-HHmmss}-{Random.Shared.Next():x8}");
        string submission = Directory.CreateDirectory(Path.Join(Folder, name)).FullName;
        work.Write(submission);
        string command = string.Join(' ', ChildProcess.Self.Append(TaskCommand.Word).Append(submission).Select(Slurm.Quote));
        List<string> jobs = [];
        for (int first = 0; first < work.Tasks; first += size)
        {
            string[] options =
            [
                $"--job-name={name}+{first}",
                $"--array=0-{Math.Min(size, work.Tasks - first) - 1}",
                $"--output={LogPattern(submission)}",
                .. request.Options,
            ];
            jobs.Add(Slurm.Submit(options, $"#!/bin/sh\nexec {command} $(({first} + SLURM_ARRAY_TASK_ID))\n"));
        }

        string numbers = $"{(jobs.Count > 1 ? "jobs" : "job")} {string.Join(", ", jobs)}";
        terminal.Error.WriteLine($"Submitted {what} as {Words.Count(work.Tasks, "task")} of Slurm {numbers}.");
    }

    public void AskToCallAgain()
    {
        terminal.Error.WriteLine("Run the same command again to collect the results and resubmit what was lost.");
        terminal.Error.WriteLine($"The logs are in {Folder}.");
    }

    /// <summary>The tasks that wait or run, by the folder of their submission.</summary>
    public ILookup<string, int> Alive() => (
        from task in Slurm.Queue()
        let parts = task.Name.Split('+')
        where parts.Length == 2 && parts[0].StartsWith("bilevel-", StringComparison.Ordinal)
            && Directory.Exists(Path.Join(Folder, parts[0]))
        select (Submission: Path.Join(Folder, parts[0]), Task: int.Parse(parts[1], CultureInfo.InvariantCulture) + task.Index))
        .ToLookup(task => task.Submission, task => task.Task);

    /// <summary>
    /// Waits until no task is left. The queue is asked ever more rarely, since a cluster has one for all its users.
    /// </summary>
    public void Wait(Action? onPoll, CancellationToken cancellation)
    {
        int failures = 0;
        for (TimeSpan pause = TimeSpan.FromSeconds(0.5);
            !cancellation.WaitHandle.WaitOne(pause);
            pause *= pause < LongestPause ? 1.1 : 1)
        {
            try
            {
                if (Alive().Count == 0)
                {
                    return;
                }

                failures = 0;
            }
            catch (UsageException) when (++failures < MostQueueFailures)
            {
                // A busy controller misses an answer now and then.
            }

            onPoll?.Invoke();
        }
    }

    // In Slurm's patterns a percent sign is written twice, and a backslash cannot be written at all.
    private static string LogPattern(string submission) =>
        submission.Contains('\\') ? "/dev/null" : Path.Join(submission.Replace("%", "%%"), "%A_%a.log");
}
