using System.CommandLine;
using System.CommandLine.Help;
using Bilevel.Cli.Batches;
using Bilevel.Cli.Clusters;

namespace Bilevel.Cli;

/// <summary>The command line as a whole: finds the command, and turns every failure into a message and an exit code.</summary>
internal static class Tool
{
    public static int Run(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        Command root = new("bilevel", "Solves linear bilevel programs to proved global optimality, with no big-M.")
        {
            new HelpOption { Recursive = true },
            new VersionOption(),
            new SolveCommand(terminal, cancellation),
            new CheckCommand(terminal, cancellation),
            new ConvertCommand(terminal, cancellation),
            new GenerateCommand(terminal),
        };
        if (args is not ["solve", ..])
        {
            AddBatchCommands(root, terminal, cancellation);
        }

        // A file name may start with '@'; it is no list of further arguments.
        ParseResult parsed = root.Parse(args.Length > 0 ? args : ["--help"], new() { ResponseFileTokenReplacer = null });
        string? fault = parsed.Action is HelpAction ? null : OptionWords.Fault(root, args);
        if (fault is not null || parsed.Errors.Count > 0)
        {
            string command = parsed.CommandResult.Command == root ? "bilevel" : $"bilevel {parsed.CommandResult.Command.Name}";
            fault ??= string.Join(" ", parsed.Errors.Select(error => error.Message));
            return Fail(terminal, $"{fault} See '{command} --help'.", ExitCode.BadInput);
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

    // A plain solve does not wait for these to be built.
    private static void AddBatchCommands(Command root, Terminal terminal, CancellationToken cancellation)
    {
        root.Add(new BatchCommand(terminal, cancellation));
        root.Add(new BatchModelCommand(cancellation));
        root.Add(new TaskCommand(terminal, cancellation));
    }

    private static int Fail(Terminal terminal, string message, int exitCode)
    {
        terminal.Error.WriteLine($"error: {message}");
        return exitCode;
    }
}
