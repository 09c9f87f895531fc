using System.Globalization;
using Bilevel.Formats;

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

    private readonly HashSet<string> shownReasons = [];

    private string Folder { get; } = Path.Join(folder, "slurm");

    /// <summary>Submits the tasks, in as many arrays as the cluster's limit calls for.</summary>
    public void Submit(Work work, SlurmRequest request, string what)
    {
        int size = Slurm.LargestArray();
        string name =
            string.Create(CultureInfo.InvariantCulture, $"bilevel-{DateTime.UtcNow:yyyyMMdd-HHmmss}-{Random.Shared.Next():x8}");
        string submission = Directory.CreateDirectory(Path.Join(Folder, name)).FullName;
        work.Write(submission);
        OutputFile.WriteText(ClustersPath(submission), writer => writer.Write(Slurm.Clusters));
        string command = string.Join(' ', ChildProcess.Self.Append(TaskCommand.Word).Append(submission).Select(Slurm.Quote));
        List<string> jobs = [];
        for (int first = 0; first < work.Tasks; first += size)
        {
            string[] options =
            [
                $"--job-name={name}+{first}",
                $"--array=0-{Math.Min(size, work.Tasks - first) - 1}",
                $"--output={LogPattern(submission)}",
                "--open-mode=append",
                .. request.Options,
            ];
            try
            {
                jobs.Add(Slurm.Submit(options, $"#!/bin/sh\nexec {command} $(({first} + SLURM_ARRAY_TASK_ID))\n"));
            }
            catch (UsageException failure) when (jobs.Count > 0)
            {
                throw new UsageException(
                    $"{failure.Message}\nBefore that, {first} of the {work.Tasks} tasks were queued as Slurm {Numbers()}. "
                    + "Run the same command again to go on, or stop them with scancel.");
            }
        }

        terminal.Error.WriteLine($"Submitted {what} as {Words.Count(work.Tasks, "task")} of Slurm {Numbers()}.");

        string Numbers() => $"{(jobs.Count > 1 ? "jobs" : "job")} {string.Join(", ", jobs)}";
    }

    public void AskToCallAgain()
    {
        terminal.Error.WriteLine("Run the same command again to collect the results and resubmit what was lost.");
        terminal.Error.WriteLine($"The logs are in {Folder}.");
    }

    /// <summary>The tasks that wait or run, by the folder of their submission. Each reason for waiting is shown once.</summary>
    public ILookup<string, int> Alive()
    {
        // The environment of this call need not be that of the calls before it.
        string[] submissions = Directory.Exists(Folder) ? Directory.GetDirectories(Folder, "bilevel-*") : [];
        Dictionary<string, string> byName = submissions.ToDictionary(submission => Path.GetFileName(submission));
        (string Submission, int Task, string? Reason)[] tasks =
        [
            .. from task in submissions.Select(ClustersOf).Append(Slurm.Clusters).Distinct().SelectMany(Slurm.Queue).Distinct()
               let parts = task.Name.Split('+')
               where parts.Length == 2 && byName.ContainsKey(parts[0])
               select (byName[parts[0]], int.Parse(parts[1], CultureInfo.InvariantCulture) + task.Index, task.Reason),
        ];
        foreach (var (reason, count) in tasks.Select(task => task.Reason).OfType<string>().CountBy(reason => reason))
        {
            if (shownReasons.Add(reason))
            {
                ProgressLine.Wipe(terminal);
                terminal.Error.WriteLine(
                    $"Slurm has not started {Words.Count(count, "task")}: {Characters.Harmless(reason)}.{RemedyFor(reason)}");
            }
        }

        return tasks.ToLookup(task => task.Submission, task => task.Task);
    }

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

    private static string ClustersPath(string submission) => Path.Join(submission, "clusters");

    // Release 0.1.0 did not record them.
    private static string ClustersOf(string submission) =>
        File.Exists(ClustersPath(submission)) ? File.ReadAllText(ClustersPath(submission)).Trim() : "";

    private static string RemedyFor(string reason) => reason switch
    {
        "PartitionTimeLimit" or "QOSMaxWallDurationPerJobLimit" or "AssocMaxWallDurationPerJobLimit" =>
            " That will not change by itself. Use scancel, and call again with a shorter --time.",
        "PartitionConfig" or "BadConstraints" or "InvalidAccount" or "InvalidQOS" =>
            " That will not change by itself. Use scancel, and call again with other options for Slurm.",
        _ => "",
    };

    // In Slurm's patterns a percent sign is written twice, and a backslash cannot be written at all.
    private static string LogPattern(string submission) =>
        submission.Contains('\\') ? "/dev/null" : Path.Join(submission.Replace("%", "%%"), "%A_%a.log");
}
