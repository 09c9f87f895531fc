using System.Diagnostics;
using Bilevel.Cli;

namespace Bilevel.Tests.Cli;

/// <summary>Runs the tool as a process of its own, which batches need in order to start it again.</summary>
internal static class ToolProcess
{
    public static Process Start(string[] args, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Tool).Assembly.Location, .. args]);
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        return Process.Start(start);
    }

    public static ChildProcess Run(string[] args, params (string Name, string Value)[] environment)
    {
        using Process process = Start(args, environment);
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, errors.Result);
    }

    /// <summary>Runs a command that starts no other in this process, which is faster.</summary>
    public static ChildProcess RunHere(params string[] args)
    {
        var (output, errors) = (new StringWriter(), new StringWriter());
        return new(
            Tool.Run(args, new(output, errors, IsInteractive: false), CancellationToken.None),
            output.ToString(),
            errors.ToString());
    }
}

/// <summary>A test that needs a POSIX shell, or file names that Windows forbids.</summary>
internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "It needs Linux or macOS." : null;
}
