using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Bilevel.Cli;

/// <summary>A program that has run to its end. Arguments reach it as they are, through no shell.</summary>
internal sealed record ChildProcess(int ExitCode, string Output, string Errors)
{
    /// <summary>The words that start this very tool again, here or on a node with another processor.</summary>
    public static string[] Self => StartOf(Environment.ProcessPath!);

    /// <summary>The same for the path of a process: <c>dotnet</c>, a build for one level of x86-64, or the tool itself.</summary>
    public static string[] StartOf(string process) =>
        Path.GetFileNameWithoutExtension(process) == "dotnet" ? [process, Path.Join(AppContext.BaseDirectory, "Bilevel.Cli.dll")]
        : Path.GetExtension(process).StartsWith(".x86-64-v", StringComparison.Ordinal) ? [Path.ChangeExtension(process, null)]
        : [process];

    /// <param name="command">The program and its arguments.</param>
    /// <param name="input">Its standard input; if null, that stays open until cancelled or this process ends.</param>
    /// <param name="hides">The variables of the environment that it must not see.</param>
    /// <param name="cancellation">Closes its standard input.</param>
    /// <exception cref="Win32Exception">The program cannot be started.</exception>
    public static ChildProcess Run(
        string[] command, string? input, Func<string, bool>? hides = null, CancellationToken cancellation = default)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(false),
        };
        foreach (string name in hides is null ? [] : start.Environment.Keys.Where(hides).ToArray())
        {
            start.Environment.Remove(name);
        }

        using Process process = Process.Start(start)!;
        using CancellationTokenRegistration stop = cancellation.Register(process.StandardInput.Close);
        var (output, errors) = (Drain(process.StandardOutput), Drain(process.StandardError));
        try
        {
            if (input is not null)
            {
                process.StandardInput.Write(input);
                process.StandardInput.Close();
            }
        }
        catch (IOException)
        {
            // It ended without reading, and says why.
        }

        process.WaitForExit();
        return new(process.ExitCode, output.Result, errors.Result.Trim());
    }

    private static Task<string> Drain(StreamReader reader) =>
        Task.Factory.StartNew(reader.ReadToEnd, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
