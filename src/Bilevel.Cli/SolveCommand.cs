using System.CommandLine;
using Bilevel.Cli.Clusters;
using Bilevel.Cli.Reports;

namespace Bilevel.Cli;

internal sealed class SolveCommand : Command
{
    private readonly Terminal terminal;
    private readonly ModelArguments modelArguments;
    private readonly SolveArguments solveArguments;
    private readonly ClassicArguments classicArguments;
    private readonly SlurmSolve slurm;
    private readonly Option<string?> report = Parsers.File("--report", "Save the result as one self-contained HTML page.");
    private readonly Option<string?> start = Parsers.File("--start", "Values of the leader to complete to a first point.");
    private readonly Option<string?> solution = Parsers.File("--solution", "Save the result in BOBILib's JSON.");
    private readonly Option<string?> certificate = Parsers.File("--certificate", "Save an exact proof of the result.");
    private readonly Option<bool> json = new("--json") { Description = "Print the result as one JSON object." };
    private readonly Option<bool> quiet = new("--quiet") { Description = "Show no progress." };

    public SolveCommand(Terminal terminal, CancellationToken cancellation)
        : base("solve", "Solve a model.")
    {
        this.terminal = terminal;
        modelArguments = new(this);
        solveArguments = new(this);
        Add(start);
        Add(json);
        Add(quiet);
        Add(solution);
        Add(report);
        Add(certificate);
        classicArguments = new(this);
        slurm = new(this);
        SetAction(parsed => Run(parsed, cancellation));
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        string? solutionPath = OutputFile.Require(parsed.GetValue(solution), modelArguments.Files(parsed));
        Report? page = OutputFile.Require(parsed.GetValue(report), [.. modelArguments.Files(parsed), solutionPath]) is string path
            ? new(path)
            : null;
        SolveOptions options = solveArguments.Read(parsed, slurm.IsAsked(parsed)) with
        {
            OnProgress = page is null ? null : page.Record,
            Classic = classicArguments.Read(parsed, terminal),
            Start = parsed.GetValue(start) is string startPath ? SolutionFile.Read(startPath).Values : null,
            Certificate = OutputFile.Require(
                parsed.GetValue(certificate),
                [.. modelArguments.Files(parsed), solutionPath, parsed.GetValue(report), parsed.GetValue(start)]),
            OnWarning = terminal.Warn,
        };
        var (model, result) = Solve(parsed, options, cancellation);

        // The result is printed first, so that a file that cannot be written does not lose it.
        terminal.Out.WriteLine(parsed.GetValue(json) ? result.ToJson(model) : Summary.Of(result, model));
        if (options.Certificate is not null && !result.IsCertified)
        {
            terminal.Warn($"No certificate was written to {options.Certificate}.");
        }

        if (solutionPath is not null)
        {
            SolutionFile.Write(result, model, modelArguments.Name(parsed), solutionPath);
        }

        page?.Write(modelArguments.Name(parsed), model, options, result, cancellation);
        return ExitCode.Of(result.Status);
    }

    private (Model Model, Result Result) Solve(ParseResult parsed, SolveOptions options, CancellationToken cancellation)
    {
        bool showsProgress = terminal.IsInteractive && !parsed.GetValue(quiet) && options.Classic?.OnTrace is null;
        using ProgressLine? line = showsProgress ? new(terminal.Error) : null;
        options = line is null ? options : options with { OnProgress = options.OnProgress + line.Show };
        return slurm.IsAsked(parsed)
            ? slurm.Run(parsed, modelArguments, options, terminal, cancellation)
            : modelArguments.Solve(parsed, options, cancellation);
    }
}
