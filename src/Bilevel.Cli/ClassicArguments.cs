using System.CommandLine;

namespace Bilevel.Cli;

/// <summary>The options of --method classic.</summary>
internal sealed class ClassicArguments
{
    private readonly Option<string?> firstChoice = new("--first-choice")
    {
        Description = "Classic: the first u, a 0 or 1 for each pair (default: zeros).",
        HelpName = "DIGITS",
    };

    private readonly Option<double?> seed = Parsers.Count("--seed", "S", "Classic: draw the first u at random.", 0);
    private readonly Option<bool> shorten =
        new("--shorten-cuts") { Description = "Classic: drop the members that a cut can do without." };
    private readonly Option<bool> trace =
        new("--trace") { Description = "Classic: print each iteration's u, status, cut and bounds." };

    public ClassicArguments(Command command)
    {
        command.Add(firstChoice);
        command.Add(seed);
        command.Add(shorten);
        command.Add(trace);
    }

    /// <summary>Null if none is given.</summary>
    public ClassicOptions? Read(ParseResult parsed, Terminal terminal)
    {
        var options = new ClassicOptions
        {
            FirstChoice = parsed.GetValue(firstChoice),
            Seed = (int?)parsed.GetValue(seed),
            ShortenCuts = parsed.GetValue(shorten),
            OnTrace = parsed.GetValue(trace) ? terminal.Error.WriteLine : null,
        };
        return options is { FirstChoice: null, Seed: null, ShortenCuts: false, OnTrace: null } ? null : options;
    }
}
