using System.CommandLine;

namespace Bilevel.Cli;

internal sealed class ConvertCommand : Command
{
    private readonly ModelArguments modelArguments;
    private readonly RelaxArgument relax;
    private readonly Argument<string> output =
        new("OUTPUT") { Description = "A .blp, .mps or .lp file, perhaps .gz. MPS and LP get an AUX file." };
    private readonly Option<double?> bigM = Parsers.BigM("Write the single-level big-M program instead, for another solver.");
    private readonly Option<bool> sos1 =
        new("--sos1") { Description = "Write the exact single-level program with SOS1 pairs instead." };

    public ConvertCommand(Terminal terminal, CancellationToken cancellation)
        : base("convert", "Write a model in another format, or as a single-level program.")
    {
        modelArguments = new(this);
        Add(output);
        Add(bigM);
        Add(sos1);
        relax = new(this);
        SetAction(parsed => Run(parsed, terminal, cancellation));
    }

    private int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        var (m, isSos1, relaxation) = (parsed.GetValue(bigM), parsed.GetValue(sos1), relax.Read(parsed));
        Action<Model, string> write = (m, isSos1, relaxation) switch
        {
            (not null, true, _) => throw new UsageException("A file holds one form. Give --big-m or --sos1, not both."),
            (double value, _, _) => (model, path) => SingleLevelFile.WriteBigM(model, path, value, relaxation),
            (_, true, _) => (model, path) => SingleLevelFile.WriteSos1(model, path, relaxation),
            (_, _, Relaxation.None) => (model, path) => ModelFile.Write(model, path, terminal.Warn),
            _ => throw new UsageException("A conversion keeps integrality. Leave out --relax, or add --big-m or --sos1."),
        };
        string target = parsed.GetRequiredValue(output);
        OutputFile.Require(target, modelArguments.Files(parsed));
        write(modelArguments.Read(parsed, terminal.Warn, cancellation), target);
        return ExitCode.Proved;
    }
}
