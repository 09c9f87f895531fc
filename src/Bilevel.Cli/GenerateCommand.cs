using System.CommandLine;

namespace Bilevel.Cli;

internal sealed class GenerateCommand : Command
{
    private readonly Argument<string> output =
        new("OUTPUT") { Description = "A .blp, .mps or .lp file, perhaps .gz. MPS and LP get an AUX file." };
    private readonly Option<double?> paperCase =
        Parsers.Count("--case", "1..4", "The paper's size: 25, 50, 75 or 100 variables and 15, 25, 50 or 75 rows a level.", 1, 4);
    private readonly Option<double?> seed = Parsers.Count("--seed", "S", "Which model of that size (default 1).", 0);
    private readonly Option<double?>[] sizes =
    [
        Parsers.Count("--leader-variables", "N", "Instead of --case: the length of x.", 1),
        Parsers.Count("--follower-variables", "N", "Instead of --case: the length of y.", 1),
        Parsers.Count("--leader-rows", "N", "Instead of --case: the leader's rows.", 0),
        Parsers.Count("--follower-rows", "N", "Instead of --case: the follower's rows.", 0),
    ];

    public GenerateCommand(Terminal terminal)
        : base("generate", "Write a model of the paper's random family, the same for a seed everywhere.")
    {
        Add(output);
        Add(paperCase);
        Add(seed);
        Array.ForEach(sizes, Add);
        SetAction(parsed => Run(parsed, terminal));
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        string target = parsed.GetRequiredValue(output);
        OutputFile.Require(target);
        int chosenSeed = (int?)parsed.GetValue(seed) ?? 1;
        Model model = ((int?)parsed.GetValue(paperCase), Array.ConvertAll(sizes, size => (int?)parsed.GetValue(size))) switch
        {
            (int number, [null, null, null, null]) => RandomFamily.OfCase(number, chosenSeed),
            (null, [int x, int y, int upper, int lower]) => RandomFamily.OfSize(x, y, upper, lower, chosenSeed),
            _ => throw new UsageException($"Give either --case or all of {string.Join(", ", sizes.Select(size => size.Name))}."),
        };
        ModelFile.Write(model, target, terminal.Warn);
        return ExitCode.Proved;
    }
}
