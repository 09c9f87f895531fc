using System.CommandLine;

namespace Bilevel.Cli;

internal sealed class SolveCommand : Command
{
    private readonly Terminal terminal;
    private readonly ModelArguments modelArguments;
    private readonly SolveArguments solveArguments;
    private readonly Option<bool> json = new("--json") { Description = "Print the result as one JSON object." };
    private readonly Option<bool> quiet = new("--quiet") { Description = "Show no progress." };

    public SolveCommand(Terminal terminal, CancellationToken cancellation)
        : base("solve", "Solve a model.")
    {
        this.terminal = terminal;
        modelArguments = new(this);
        solveArguments = new(this);
        Add(json);
        Add(quiet);
        SetAction(parsed => Run(parsed, cancellation));
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        Model model = modelArguments.Read(parsed, terminal.Warn, cancellation);
        Result result;
        using (ProgressLine? line = terminal.IsInteractive && !parsed.GetValue(quiet) ? new(terminal.Error) : null)
        {
            result = Solver.Solve(model, solveArguments.Read(parsed) with { OnProgress = line is null ? null : line.Show, OnWarning = terminal.Warn }, cancellation);
        }

        terminal.Out.WriteLine(parsed.GetValue(json) ? ResultJson.Of(result, model) : Summary.Of(result, model));
        return ExitCode.Of(result.Status);
    }
}
