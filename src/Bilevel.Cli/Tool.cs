using System.CommandLine;
using System.CommandLine.Help;
using Bilevel.Cli.Batches;
using Bilevel.Cli.Clusters;

namespace Bilevel.Cli;

/// <summary>The command line as a whole: finds the command, and turns every failure into a message and an exit code.</summary>
internal static class Tool
{
    private const string Name = "bilevel";

    public static int Run(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        // A sound command line to solve does not wait for the other commands, nor for the texts of the help.
        var (parsed, fault) =
            args is ["solve", ..] && Parse(new(Name) { new SolveCommand(terminal, cancellation) }, args) is (var own, null)
                ? (own, null)
                : Parse(Everything(terminal, cancellation), args.Length > 0 ? args : ["--help"]);
        if (fault is not null)
        {
            return Fail(terminal, fault, ExitCode.BadInput);
        }

        try
        {
            return parsed.Invoke(new() { Output = terminal.Out, Error = terminal.Error, EnableDefaultExceptionHandler = false });
        }
        catch (Exception exception)
            when (exception is ModelException or UsageException or IOException or UnauthorizedAccessException)
        {
            return Fail(terminal, CommandPhrases.Reword(exception.Message), ExitCode.BadInput);
        }
        catch (OperationCanceledException)
        {
            return Fail(terminal, "Interrupted.", ExitCode.NotProved);
        }
        catch (OutOfMemoryException)
        {
            return Fail(
                terminal, "Out of memory. Lower --memory-limit or --threads, or use a larger machine.", ExitCode.NotProved);
        }
        catch (DllNotFoundException)
        {
            return Fail(terminal, "HiGHS could not be loaded. See docs/packages.md for what it needs.", ExitCode.NotProved);
        }
    }

    private static Command Everything(Terminal terminal, CancellationToken cancellation) =>
        new(Name, "Solves linear bilevel programs to proved global optimality, with no big-M.")
        {
            new HelpOption { Recursive = true },
            new VersionOption(),
            new SolveCommand(terminal, cancellation),
            new CheckCommand(terminal, cancellation),
            new ConvertCommand(terminal, cancellation),
            new GenerateCommand(terminal),
            new BatchCommand(terminal, cancellation),
            new BatchModelCommand(cancellation),
            new TaskCommand(terminal, cancellation),
        };

    private static (ParseResult Parsed, string? Fault) Parse(Command root, string[] args)
    {
        // A file name may start with '@'; it is no list of further arguments.
        ParseResult parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
        string? fault = parsed.Action is HelpAction ? null : OptionWords.Fault(root, args);
        fault ??= parsed.Errors.Count > 0 ? string.Join(" ", parsed.Errors.Select(error => error.Message)) : null;
        string command = parsed.CommandResult.Command == root ? Name : $"{Name} {parsed.CommandResult.Command.Name}";
        return (parsed, fault is null ? null : $"{fault} See '{command} --help'.");
    }

    private static int Fail(Terminal terminal, string message, int exitCode)
    {
        terminal.Error.WriteLine($"error: {message}");
        return exitCode;
    }
}
