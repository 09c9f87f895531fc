using System.CommandLine;

namespace Bilevel.Cli;

/// <summary>The arguments that name a model.</summary>
internal sealed class ModelArguments
{
    private readonly Argument<string> model = new("MODEL") { Description = "A .blp file, or an .mps or .lp file (perhaps .gz) with its AUX file." };
    private readonly Option<string?> aux = Parsers.File("--aux", "The AUX file, if it is not beside the model as .aux or .txt.");

    public ModelArguments(Command command)
    {
        command.Add(model);
        command.Add(aux);
    }

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(model);

    public Model Read(ParseResult parsed, Action<string>? onWarning, CancellationToken cancellation) =>
        ModelFile.Read(Path(parsed), parsed.GetValue(aux), onWarning, cancellation);
}
