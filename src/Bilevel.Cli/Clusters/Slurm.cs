using System.ComponentModel;
using System.Globalization;

namespace Bilevel.Cli.Clusters;

/// <summary>The three commands of Slurm that are used.</summary>
internal static class Slurm
{
    /// <summary>The most tasks in one array whose indices start at 0.</summary>
    public static int LargestArray()
    {
        string configuration = Run(["scontrol", "show", "config"]);
        int size =
            Math.Min(Setting(configuration, "MaxArraySize") ?? 1001, Setting(configuration, "max_array_tasks") ?? int.MaxValue);
        return size > 0 ? size : throw new UsageException(
            "This cluster allows no job arrays. Ask for a MaxArraySize above 0, or leave out --slurm.");
    }

    /// <summary>Submits a script, and returns the job's number.</summary>
    public static string Submit(string[] options, string script) =>
        Run(["sbatch", "--parsable", .. options], script).Trim().Split(';')[0];

    /// <summary>The job's name and the index of each array task of this user that waits or runs.</summary>
    public static List<(string Name, int Index)> Queue()
    {
        // The user's own defaults for squeue could hide tasks, which would then pass for lost.
        IEnumerable<string> variables = Environment.GetEnvironmentVariables().Keys.Cast<string>();
        foreach (string name in variables.Where(name => name.StartsWith("SQUEUE_", StringComparison.Ordinal)))
        {
            Environment.SetEnvironmentVariable(name, null);
        }

        return
        [
            .. from line in Run(["squeue", "--me", "--all", "--array", "--noheader", "--format=%K %j"]).Split('\n')
               let words = line.Trim().Split(' ', 2)
               where words.Length == 2 && words[0].All(char.IsAsciiDigit)
               select (words[1], int.Parse(words[0], CultureInfo.InvariantCulture)),
        ];
    }

    /// <summary>A word that a POSIX shell takes as it is.</summary>
    public static string Quote(string word) => $"'{word.Replace("'", @"'\''")}'";

    private static int? Setting(string configuration, string name)
    {
        string? text = configuration.Split([' ', '\t', '\n', ',', '='], StringSplitOptions.RemoveEmptyEntries)
            .SkipWhile(word => !word.Equals(name, StringComparison.OrdinalIgnoreCase))
            .ElementAtOrDefault(1);
        return int.TryParse(text, CultureInfo.InvariantCulture, out int value) ? value : null;
    }

    private static string Run(string[] command, string input = "")
    {
        try
        {
            var child = ChildProcess.Run(command, input);
            return child.ExitCode == 0 ? child.Output : throw new UsageException($"{command[0]} failed. {child.Errors}");
        }
        catch (Win32Exception)
        {
            throw new UsageException(
                $"Slurm's {command[0]} is not on the PATH. Run this on a login node of the cluster, or leave out --slurm.");
        }
    }
}
