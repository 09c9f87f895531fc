using System.Runtime.Versioning;
using System.Text.RegularExpressions;
using Bilevel.Cli;
using Bilevel.Cli.Clusters;
using Bilevel.Tests.Formats;
using Bilevel.Tests.Release010;

namespace Bilevel.Tests.Cli.Clusters;

/// <summary>Against stand-ins for Slurm's commands, which record each array so that a test can run or lose its tasks.</summary>
[UnsupportedOSPlatform("windows")]
public class SlurmTests : Scratch
{
    private const string Awkward = "it's \"a\" $HOME `id` %j";

    public SlurmTests()
    {
        Save("queue", "");
        Save("calls", "");
        Script("scontrol", "echo 'MaxArraySize            = 2'");
        Script("squeue", "cat queue");
        Script("sbatch", "echo \"$*\" >>calls; job=$(($(wc -l <calls))); cat >job$job; echo \"$job;cluster\"");
    }

    private string[] Calls => File.ReadAllLines(PathOf("calls"));

    private string JobName => Regex.Match(Calls[0], @"--job-name=(\S+)").Groups[1].Value;

    private string[] OneModel => ["batch", Repository.PathOf("examples/bard1.blp"), "--out", PathOf("out"), "--slurm"];

    [UnixFact]
    public void Batch_respects_the_array_size_and_resubmits_only_what_was_lost()
    {
        string[] models = [.. Enumerable.Range(1, 3).Select(
            index => Save($"{Awkward} {index}.blp", File.ReadAllText(Repository.PathOf("examples/bard1.blp"))))];
        string[] command =
        [
            "batch",
            .. models,
            "--out",
            PathOf(Awkward),
            "--slurm",
            "--partition",
            "long",
            "--account",
            "a b",
            "--time",
            "1:00",
        ];
        Assert.StartsWith("3 models: 3 pending.", Run(command).Output);
        Assert.Collection(Calls, call => Assert.Contains("--array=0-1 ", call), call => Assert.Contains("--array=0-0 ", call));
        Assert.All(Calls, call => Assert.EndsWith("--partition=long --account=a b --time=1:00", call));

        // The first model's task still waits, the second's is lost and the third's runs.
        Save("queue", $"N/A|RUNNING|other|None\n0|PENDING|{JobName}|None\n");
        RunTask(job: 2, index: 0);
        Assert.Contains("Submitted 1 model as 1 task of Slurm job 3.", Run(command).Errors);

        RunTask(job: 1, index: 0);
        RunTask(job: 3, index: 0);
        Assert.StartsWith("3 models: 3 optimal.", Run(command).Output);
        Assert.Equal(3, Calls.Length);
    }

    [UnixFact]
    public void Solve_says_limit_until_every_part_is_in()
    {
        string model = Repository.PathOf("examples/bard1.blp");
        Assert.NotEmpty(SplitSolver.Open(ModelFile.Read(model), PathOf(Awkward), new(), default).Split(1, iterationsBefore: 0));
        string[] command = ["solve", model, "--slurm", "--out", PathOf(Awkward), "--json"];
        ChildProcess lost = Run(command);
        Assert.Equal(1, lost.ExitCode);
        Assert.Contains("\"status\": \"limit\"", lost.Output);

        RunTask(job: 1, index: 0);
        Assert.Contains("\"status\": \"optimal\"", Run(command).Output);
        Assert.Single(Calls);
    }

    [UnixFact]
    public void Refusal_by_slurm_is_passed_on()
    {
        Script("sbatch", "echo 'invalid partition' >&2; exit 1");
        ChildProcess run = Run(["batch", Repository.PathOf("examples"), "--out", PathOf("out"), "--slurm"]);
        Assert.Equal((2, "error: sbatch failed. invalid partition"), (run.ExitCode, run.Errors.Trim()));
    }

    [UnixFact]
    public void Arrays_before_a_refused_one_are_named()
    {
        Script("sbatch", "if [ -f once ]; then echo 'job limit' >&2; exit 1; fi; touch once; echo 41");
        ChildProcess run = Run(["batch", Repository.PathOf("examples"), "--out", PathOf("out"), "--slurm", "--tasks", "3"]);
        Assert.Equal(2, run.ExitCode);
        Assert.Contains("job limit\nBefore that, 2 of the 3 tasks were queued as Slurm job 41.", run.Errors);
    }

    [UnixFact]
    public void Tasks_are_looked_for_on_the_cluster_that_they_were_sent_to()
    {
        Script("squeue", "[ -z \"$SLURM_CLUSTERS\" ] || exit 1; case $1 in --clusters=far,wide) cat queue; esac");
        Script("scontrol", "case $1 in --clusters=far) echo 'MaxArraySize = 9';; --clusters=wide) ;; *) exit 1; esac");
        Assert.Contains("Slurm job 1 on cluster.", Run(OneModel, ("SBATCH_CLUSTERS", "far,wide")).Errors);
        Save("queue", $"CLUSTER: far\n0|RUNNING|{JobName}|None\n");

        Assert.Equal(1, Run(OneModel, ("SBATCH_CLUSTERS", "far,wide")).ExitCode);
        Assert.Equal(1, Run(OneModel).ExitCode);
        Assert.Equal(1, Run(OneModel, ("SLURM_CLUSTERS", "near")).ExitCode);
        Assert.Contains("--clusters=far,wide", Assert.Single(Calls));
    }

    [UnixFact]
    public void Reason_for_waiting_is_shown_once()
    {
        Run(OneModel);
        Save("queue", string.Concat(Enumerable.Repeat($"0|PENDING|{JobName}|PartitionTimeLimit\n", 2)));
        Script("squeue", "head -n 1 queue; tail -n +2 queue >rest; mv rest queue");
        Assert.Single(
            Run([.. OneModel, "--wait"]).Errors.Split('\n'),
            line => Regex.IsMatch(line, "^Slurm has not started 1 task: PartitionTimeLimit.*shorter --time"));
    }

    [UnixFact]
    public void Requeued_task_takes_up_its_own_part_and_no_other_task_does()
    {
        string model = Repository.PathOf("examples/bard1.blp");
        SplitSolver.Open(ModelFile.Read(model), PathOf("out"), new(), default).Split(1, iterationsBefore: 0);
        Run(["solve", model, "--slurm", "--out", PathOf("out"), "--no-wait"]);
        RunTask(job: 1, index: 0);

        // As if the task had been killed before it saved the part.
        string outcome = Assert.Single(Directory.GetFiles(PathOf("out"), "0.json", SearchOption.AllDirectories));
        File.Delete(outcome);
        RunTask(job: 1, index: 1);
        Assert.False(File.Exists(outcome));
        RunTask(job: 1, index: 0);
        Assert.Equal(Status.Optimal, SplitSolver.Merge(ModelFile.Read(model), PathOf("out")).Status);
    }

    [UnixFact]
    public void Solve_goes_on_in_a_folder_of_the_first_release()
    {
        EarlierFiles.CopyTo(Folder);
        string submission = Assert.Single(Directory.GetDirectories(PathOf("blocking.parts/slurm")));
        string[] command = ["solve", PathOf("blocking.blp"), "--slurm", "--out", PathOf("blocking.parts"), "--no-wait"];

        // A task that was queued before the upgrade starts after it, and is not submitted again while it runs.
        ChildProcess task = Run([TaskCommand.Word, submission, "1"]);
        Assert.Equal((0, ""), (task.ExitCode, task.Errors));
        Save("queue", $"1|RUNNING|{Path.GetFileName(submission)}+0|None\n");
        Assert.StartsWith("Status     limit", Run(command).Output);
        Assert.Empty(Calls);

        Save("queue", "");
        Run(command);
        RunTask(job: 1, index: 0);
        Assert.Matches("^Status +optimal\nObjective +24.0722", Run(command).Output);
    }

    private ChildProcess Run(string[] args, params (string Name, string Value)[] environment) => ToolProcess.Run(
        args,
        [
            ("PATH", $"{Folder}:{Environment.GetEnvironmentVariable("PATH")}"),
            ("SBATCH_CLUSTERS", ""),
            ("SLURM_CLUSTERS", ""),
            .. environment,
        ]);

    private void Script(string name, string text) =>
        File.SetUnixFileMode(
            Save(name, $"#!/bin/sh\ncd {Slurm.Quote(Folder)}\n{text}\n"), UnixFileMode.UserRead | UnixFileMode.UserExecute);

    private void RunTask(int job, int index)
    {
        var task = ChildProcess.Run(["env", $"SLURM_ARRAY_TASK_ID={index}", "sh", PathOf($"job{job}")], input: "");
        Assert.Equal((0, ""), (task.ExitCode, task.Errors));
    }
}
