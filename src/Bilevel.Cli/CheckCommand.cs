using System.CommandLine;

namespace Bilevel.Cli;

internal sealed class CheckCommand : Command
{
    public CheckCommand(Terminal terminal, CancellationToken cancellation)
        : base("check", "Verify anyone's point against a model.")
    {
        var modelArguments = new ModelArguments(this);
        var relax = new RelaxArgument(this);
        Option<string?> solution = Parsers.File("--solution", "The point: BOBILib's JSON, the output of solve --json, or lines of names and values.");
        Add(solution);
        SetAction(parsed =>
        {
            string path = parsed.GetValue(solution) ?? throw new UsageException("There is nothing to check. Give --solution FILE.");
            Verdict verdict = Check.Point(modelArguments.Read(parsed, terminal.Warn, cancellation), SolutionFile.Read(path), relax.Read(parsed), cancellation);
            terminal.Out.WriteLine($"{(verdict.IsAccepted ? "Accepted" : "Rejected")}. {verdict.Message}");
            return verdict.IsAccepted ? ExitCode.Proved : ExitCode.NotProved;
        });
    }
}
