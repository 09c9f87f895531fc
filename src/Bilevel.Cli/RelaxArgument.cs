using System.CommandLine;

namespace Bilevel.Cli;

/// <summary>The --relax option.</summary>
internal sealed class RelaxArgument
{
    public RelaxArgument(Command command) => command.Add(Option);

    public Option<string?> Option { get; } =
        Parsers.Word("--relax", "Drop the integrality of the followers, or of all levels.", "follower", "all");

    public Relaxation Read(ParseResult parsed) => parsed.GetValue(Option) switch
    {
        "follower" => Relaxation.Follower,
        "all" => Relaxation.All,
        _ => Relaxation.None,
    };
}
