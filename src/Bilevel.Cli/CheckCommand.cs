using System.CommandLine;

namespace Bilevel.Cli;

internal sealed class CheckCommand : Command
{
    public CheckCommand(Terminal terminal, CancellationToken cancellation)
        : base("check", "Verify anyone's point, or a certificate, against a model.")
    {
        var modelArguments = new ModelArguments(this);
        var relax = new RelaxArgument(this);
        Option<string?> solution =
            Parsers.File("--solution", "The point: BOBILib's JSON, the output of solve --json, or lines of names and values.");
        Option<string?> certificate = Parsers.File("--certificate", "The proof that solve --certificate wrote.");
        Option<bool> json = new("--json") { Description = "Print what was proved as one JSON object." };
        Add(solution);
        Add(certificate);
        Add(json);
        SetAction(parsed =>
        {
            Verdict verdict = (parsed.GetValue(solution), parsed.GetValue(certificate)) switch
            {
                (string path, null) => Check.Point(ReadModel(), SolutionFile.Read(path), relax.Read(parsed), cancellation),
                (null, string path) => Check.Certificate(ReadModel(), path, relax.Read(parsed), cancellation),
                _ => throw new UsageException("Name one thing to check: either --solution FILE or --certificate FILE."),
            };
            terminal.Out.WriteLine(CommandPhrases.Reword(parsed.GetValue(json)
                ? verdict.ToJson()
                : $"{(verdict.IsAccepted ? "Accepted" : "Rejected")}. {verdict.Message}"));
            return verdict.IsAccepted ? ExitCode.Proved : ExitCode.NotProved;

            Model ReadModel() => modelArguments.Read(parsed, terminal.Warn, cancellation);
        });
    }
}
