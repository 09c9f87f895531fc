using System.Runtime.Versioning;
using Bilevel.Cli;
using Bilevel.Cli.Clusters;
using Bilevel.Solving;
using Bilevel.Tests.Formats;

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
        Save("queue", $"N/A other\n0 {Calls[0].Split(' ')[1]["--job-name=".Length..]}\n");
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
        Assert.NotEmpty(new SplitSession(ModelFile.Read(model), PathOf(Awkward), new(), default).Split(1, iterationsBefore: 0));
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

    private ChildProcess Run(string[] args) =>
        ToolProcess.Run(args, ("PATH", $"{Folder}:{Environment.GetEnvironmentVariable("PATH")}"));

    private void Script(string name, string text) =>
        File.SetUnixFileMode(
            Save(name, $"#!/bin/sh\ncd {Slurm.Quote(Folder)}\n{text}\n"), UnixFileMode.UserRead | UnixFileMode.UserExecute);

    private void RunTask(int job, int index)
    {
        var task = ChildProcess.Run(["env", $"SLURM_ARRAY_TASK_ID={index}", "sh", PathOf($"job{job}")], input: "");
        Assert.Equal((0, ""), (task.ExitCode, task.Errors));
    }
}
