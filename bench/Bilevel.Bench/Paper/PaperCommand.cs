using System.CommandLine;
using System.Diagnostics;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers;

namespace Bilevel.Bench.Paper;

/// <summary>The command <c>paper</c>. It solves in its own process, so its times hold no start-up and no reading.</summary>
internal sealed class PaperCommand : Command
{
    private const string DefaultPart = "default", ClassicPart = "classic", ShortenedPart = "shortened", BigMPart = "big-m";
    private const string All = "all";

    private readonly Option<int> jobs =
        new("--jobs") { Description = "Solves at a time, each on one thread", DefaultValueFactory = _ => 1 };
    private readonly Option<string[]> redo =
        new("--redo") { Description = "Discard these parts' saved runs", AllowMultipleArgumentsPerToken = true };

    private readonly Option<string> root = new("--root")
    {
        Description = "The checkout whose examples/ are read and whose docs/ are written",
        DefaultValueFactory = _ => ".",
    };

    private readonly Option<string> folder = new("--out")
    {
        Description = "The folder for the saved runs",
        DefaultValueFactory = _ => Path.Combine("artifacts", "paper"),
    };

    private readonly Func<ParseResult, Sample>[] samples;

    public PaperCommand()
        : base("paper", "Regenerates the tables and charts of docs/paper.md.")
    {
        RunOptions.RequireRange(jobs, 1, Environment.ProcessorCount);
        redo.AcceptOnlyFromAmong(Plan.SmallPart, DefaultPart, ClassicPart, ShortenedPart, BigMPart, All);
        Array.ForEach<Option>([jobs, redo, root, folder], Add);
        SolveOptions classic = new() { Method = Method.Classic };
        samples =
        [
            AddSample(DefaultPart, new(), count: 100, limit: 120),
            AddSample(ClassicPart, classic, count: 5, limit: 8),
            AddSample(ShortenedPart, classic with { Classic = new() { ShortenCuts = true } }, count: 5, limit: 8),
            AddSample(BigMPart, new() { Method = Method.BigM, BigM = Published.LargeCaseM }, count: 5, limit: 8),
        ];
        SetAction((line, cancellation) => BenchmarkException.Guard(() => Regenerate(line, cancellation)));
    }

    // The runtime compiles a method twice, the second time well, and the small solves are shorter than either.
    private static void WarmUp(Plan plan, CancellationToken cancellation)
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 2;)
        {
            Array.ForEach(Published.Problems, problem => plan.Starts(problem)[0].Solve(cancellation));
            plan.Samples[0].On(Published.Cases[0])[0].Solve(cancellation);
        }
    }

    private Func<ParseResult, Sample> AddSample(string part, SolveOptions options, int count, double limit)
    {
        Option<int> size =
            new($"--{part}-sample") { Description = "Instances of each large case", DefaultValueFactory = _ => count };
        Option<double> seconds =
            new($"--{part}-limit") { Description = "Seconds for each of them", DefaultValueFactory = _ => limit };
        RunOptions.RequireRange(size, part == DefaultPart ? 1 : 0, 10_000);
        RunOptions.RequireRange(seconds, 0.001, 1e6);
        Add(size);
        Add(seconds);
        return line => new(part, options, line.GetValue(size), line.GetValue(seconds));
    }

    private Plan ReadPlan(ParseResult line)
    {
        Sample[] chosen = Array.ConvertAll(samples, read => read(line));
        return Array.Find(chosen, sample => sample.Count > chosen[0].Count) is Sample larger
            ? throw new BenchmarkException(
                $"Each run is compared with the default's. Lower --{larger.Part}-sample to {chosen[0].Count}.")
            : new(Path.Combine(line.GetRequiredValue(root), "examples"), chosen);
    }

    private async Task<int> Regenerate(ParseResult line, CancellationToken cancellation)
    {
        string pagePath = Path.Combine(line.GetRequiredValue(root), "docs", "paper.md");
        if (!File.Exists(pagePath))
        {
            throw new BenchmarkException(
                $"There is no {pagePath}. Run this at the root of the checkout, or name that with --root.");
        }

        Plan plan = ReadPlan(line);
        Dictionary<string, Run> runs = await Complete(plan, line, cancellation);
        if (Contradictions.Among(plan.All, job => runs[job.Key]) is [_, ..] contradictions)
        {
            Console.Error.WriteLine(
                $"The page was not written, because runs contradict each other.\n{string.Join('\n', contradictions)}");
            return 1;
        }

        Console.WriteLine(Report.Write(new(pagePath), plan, job => runs[job.Key], line.GetValue(jobs)));
        Console.WriteLine($"No run contradicts another. Wrote {pagePath} and its figures.");
        return 0;
    }

    /// <summary>Makes the runs that are not saved yet, and returns all of them by key.</summary>
    private async Task<Dictionary<string, Run>> Complete(Plan plan, ParseResult line, CancellationToken cancellation)
    {
        ResultStore<Run> store = new(line.GetRequiredValue(folder));
        string[] discarded = line.GetValue(redo) ?? [];
        foreach (Job job in plan.All.Where(job => discarded.Contains(job.Part) || discarded.Contains(All)))
        {
            store.Discard(job.Key);
        }

        if (Array.FindAll(plan.All, job => store.Find(job.Key) is null) is [_, ..] missing)
        {
            WarmUp(plan, cancellation);
            await Jobs.Run(
                missing,
                line.GetValue(jobs),
                (job, token) => Task.Run(() => store.Save(job.Key, job.Solve(token)), token),
                cancellation);
        }

        return plan.All.ToDictionary(job => job.Key, job => store.Find(job.Key)!);
    }
}
