using System.CommandLine;
using Bilevel.Cli.Clusters;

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
    private readonly Option<string?> tables = new("--tables")
    {
        Description = "Save each indexed variable, and each indexed row's duals, as CSV.",
        HelpName = "FOLDER",
    };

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
        Add(tables);
        Add(report);
        Add(certificate);
        classicArguments = new(this);
        slurm = new(this);
        SetAction(parsed => Run(parsed, cancellation));
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        // A plain solve does not wait for the names of the tables.
        bool saves = (parsed.GetValue(solution) ?? parsed.GetValue(report) ?? parsed.GetValue(certificate)
            ?? parsed.GetValue(tables)) is not null;
        string?[] inputs = saves ? modelArguments.Files(parsed) : [];
        string? tablesFolder = parsed.GetValue(tables) is string folder ? Parsers.OutputFolder(folder) : null;
        string? solutionPath = OutputFile.Require(parsed.GetValue(solution), inputs);
        string? reportPath = OutputFile.Require(parsed.GetValue(report), [.. inputs, solutionPath]);
        Report? page = reportPath is null ? null : new();
        SolveOptions options = solveArguments.Read(parsed, slurm.IsAsked(parsed)) with
        {
            OnProgress = page is null ? null : page.Record,
            Classic = classicArguments.Read(parsed, terminal),
            Start = parsed.GetValue(start) is string startPath ? SolutionFile.Read(startPath).Values : null,
            Certificate = OutputFile.Require(
                parsed.GetValue(certificate),
                [.. inputs, solutionPath, parsed.GetValue(report), parsed.GetValue(start)]),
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

        if (tablesFolder is not null && result.Solution is { Tables.Count: > 0 } point)
        {
            SolutionFile.WriteTables(point, tablesFolder, inputs);
        }
        else if (tablesFolder is not null)
        {
            terminal.Warn(
                $"No tables were written, since there is {(result.Solution is null ? "no point" : "no indexed name")}.");
        }

        if (page?.ToHtml(modelArguments.Name(parsed), model, options, result, cancellation) is string html)
        {
            OutputFile.WriteText(reportPath!, writer => writer.Write(html));
        }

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
