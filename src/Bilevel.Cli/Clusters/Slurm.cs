using System.ComponentModel;
using System.Globalization;

namespace Bilevel.Cli.Clusters;

/// <summary>An array task in the queue.</summary>
/// <param name="Name">The name of its job.</param>
/// <param name="Index">Its place in the array.</param>
/// <param name="Reason">Why it has not started, if it has not and Slurm says.</param>
internal sealed record QueuedTask(string Name, int Index, string? Reason);

/// <summary>The three commands of Slurm that are used. Clusters are named as in --clusters, and "" is the local one.</summary>
internal static class Slurm
{
    private const string SharedClusters = "SLURM_CLUSTERS";

    /// <summary>Where sbatch sends a job. It lets the first of these variables win, and only it reads the second.</summary>
    public static string Clusters => Environment.GetEnvironmentVariable(SharedClusters) is { Length: > 0 } clusters
        ? clusters
        : Environment.GetEnvironmentVariable("SBATCH_CLUSTERS") ?? "";

    /// <summary>The most tasks in one array whose indices start at 0.</summary>
    public static int LargestArray()
    {
        // scontrol takes one cluster at a time, so the local one has to speak for "all".
        int size = Clusters.Split(',').Min(cluster =>
        {
            string settings = Ask(["scontrol", .. On(cluster == "all" ? "" : cluster), "show", "config"]);
            return Math.Min(Setting(settings, "MaxArraySize") ?? 1001, Setting(settings, "max_array_tasks") ?? int.MaxValue);
        });
        return size > 0 ? size : throw new UsageException(
            "This cluster allows no job arrays. Ask for a MaxArraySize above 0, or leave out --slurm.");
    }

    /// <summary>Submits a script, and returns the job's number, with its cluster if one was asked for.</summary>
    public static string Submit(string[] options, string script)
    {
        string[] job = Run(["sbatch", "--parsable", .. On(Clusters), .. options], script).Trim().Split(';');
        return job.Length > 1 && Clusters != "" ? $"{job[0]} on {job[1]}" : job[0];
    }

    /// <summary>Each array task of this user that waits or runs.</summary>
    public static IEnumerable<QueuedTask> Queue(string clusters) =>
        from line in Ask(["squeue", .. On(clusters), "--me", "--all", "--array", "--noheader", "--format=%K|%T|%j|%r"])
            .Split('\n')
        let words = line.Trim().Split('|', 4)
        where words.Length == 4 && words[0].Length > 0 && words[0].All(char.IsAsciiDigit)
        select new QueuedTask(
            words[2],
            int.Parse(words[0], CultureInfo.InvariantCulture),
            words is [_, "PENDING", _, not "None"] ? words[3] : null);

    /// <summary>A word that a POSIX shell takes as it is.</summary>
    public static string Quote(string word) => $"'{word.Replace("'", @"'\''")}'";

    private static int? Setting(string configuration, string name)
    {
        string? text = configuration.Split([' ', '\t', '\n', ',', '='], StringSplitOptions.RemoveEmptyEntries)
            .SkipWhile(word => !word.Equals(name, StringComparison.OrdinalIgnoreCase))
            .ElementAtOrDefault(1);
        return int.TryParse(text, CultureInfo.InvariantCulture, out int value) ? value : null;
    }

    private static string[] On(string clusters) => clusters == "" ? [] : [$"--clusters={clusters}"];

    // The user's own defaults could hide tasks, which would then pass for lost.
    private static string Ask(string[] command) =>
        Run(command, input: "", name => name == SharedClusters || name.StartsWith("SQUEUE_", StringComparison.Ordinal));

    private static string Run(string[] command, string input, Func<string, bool>? hides = null)
    {
        try
        {
            var child = ChildProcess.Run(command, input, hides);
            return child.ExitCode == 0 ? child.Output : throw new UsageException($"{command[0]} failed. {child.Errors}");
        }
        catch (Win32Exception)
        {
            throw new UsageException(
                $"Slurm's {command[0]} is not on the PATH. Run this on a login node of the cluster, or leave out --slurm.");
        }
    }
}
