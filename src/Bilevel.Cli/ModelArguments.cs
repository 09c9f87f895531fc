using System.CommandLine;
using System.Diagnostics;

namespace Bilevel.Cli;

/// <summary>The arguments that name a model.</summary>
internal sealed class ModelArguments
{
    private readonly Argument<string> model =
        new("MODEL") { Description = "A .blp file, or an .mps or .lp file (perhaps .gz) with its AUX file." };
    private readonly Option<string?> aux = Parsers.File("--aux", "The AUX file, if it is not beside the model as .aux or .txt.");

    public ModelArguments(Command command)
    {
        command.Add(model);
        command.Add(aux);
        Data = new(command);
    }

    public DataArguments Data { get; }

    public string ModelPath(ParseResult parsed) => parsed.GetRequiredValue(model);

    public string? AuxPath(ParseResult parsed) => parsed.GetValue(aux);

    /// <summary>The files that no output may replace: those that were named, and the model's tables.</summary>
    public string?[] Files(ParseResult parsed) =>
        [ModelPath(parsed), AuxPath(parsed), .. TablesOf(ModelPath(parsed), Data.Read(parsed))];

    /// <summary>None if the model has a fault, which its reading will then report.</summary>
    public static IReadOnlyList<string> TablesOf(string model, ModelData data)
    {
        try
        {
            return ModelFile.FindTables(model, data);
        }
        catch (ModelException)
        {
            return [];
        }
    }

    /// <summary>The model's file name without its extensions.</summary>
    public string Name(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(model);
        return Path.GetFileNameWithoutExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path);
    }

    public Model Read(ParseResult parsed, Action<string>? onWarning, CancellationToken cancellation) =>
        ModelFile.ReadWith(ModelPath(parsed), Data.Read(parsed), AuxPath(parsed), onWarning, cancellation);

    /// <summary>Reads and solves the model, within one time limit for both.</summary>
    public (Model Model, Result Result) Solve(ParseResult parsed, SolveOptions options, CancellationToken cancellation)
    {
        // If the reading was stopped, no time is left, and the solve of an empty model gives the result that says so.
        var (read, timeLeft) = ReadWithin(parsed, options.TimeLimit, options.OnWarning, cancellation);
        Model solved = read ?? new();
        return (solved, Solver.Solve(solved, (read is null ? new() : options) with { TimeLimit = timeLeft }, cancellation));
    }

    /// <summary>The model, or null if the reading was stopped, and what is left of the time limit.</summary>
    private (Model? Model, TimeSpan? TimeLeft) ReadWithin(
        ParseResult parsed, TimeSpan? limit, Action<string>? onWarning, CancellationToken cancellation)
    {
        // Only reading that takes longer than this counts against the limit, so that short limits go to the solver.
        TimeSpan grace = TimeSpan.FromSeconds(0.5);
        long start = Stopwatch.GetTimestamp();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (limit < TimeSpan.FromDays(1))
        {
            stop.CancelAfter(limit.Value + grace);
        }

        try
        {
            Model read = Read(parsed, onWarning, stop.Token);
            TimeSpan counted = Stopwatch.GetElapsedTime(start) - grace;
            return (read, counted < TimeSpan.Zero ? limit : limit < counted ? TimeSpan.Zero : limit - counted);
        }
        catch (OperationCanceledException)
        {
            return (null, TimeSpan.Zero);
        }
    }
}
