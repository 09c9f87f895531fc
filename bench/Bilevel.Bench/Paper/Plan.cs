using static System.FormattableString;

namespace Bilevel.Bench.Paper;

/// <summary>A method on the seeds from 1 to <paramref name="Count"/> of each large case, with so many seconds for each.</summary>
internal sealed record Sample(string Part, SolveOptions Options, int Count, double Limit)
{
    public Job[] On(Published.LargeCase size) =>
    [
        .. from seed in Enumerable.Range(1, Count)
           select new Job(
               Part,
               $"case{size.Number}-{seed}",
               Invariant($"{Limit}s"),
               () => RandomFamily.OfCase(size.Number, seed),
               Options with { TimeLimit = TimeSpan.FromSeconds(Limit) }),
    ];
}

/// <summary>Every solve behind docs/paper.md.</summary>
/// <param name="examples">The folder of the paper's small models.</param>
/// <param name="samples">The runs on the large cases, the default method's first.</param>
internal sealed class Plan(string examples, Sample[] samples)
{
    public const string SmallPart = "small";

    /// <summary>An M so large that, times the solver's tolerance on a binary, it exceeds these models' values.</summary>
    public const double EnormousM = 1e9;

    private const int StartCount = 100;

    public Sample[] Samples => samples;

    public Job[] All =>
    [
        .. Published.ExampleChoices.Select(row => Example(row.Choice)),
        .. Published.Problems.SelectMany(Starts),
        .. Published.Problems.Select(Traced),
        .. from problem in Published.Problems
           from bigM in (double[])[problem.BigM.Small, problem.BigM.Tuned, Published.HugeM, EnormousM]
           select BigM(problem, bigM),
        .. from size in Published.Cases from sample in samples from job in sample.On(size) select job,
    ];

    public Job Example(string choice) => Traced("example", Published.ExampleOptimum, choice);

    /// <summary>The classic method from u = 0.</summary>
    public Job Traced(Published.Problem problem) => Traced(problem.Name, problem.Optimum, choice: null);

    public Job[] Starts(Published.Problem problem) =>
    [
        .. from seed in Enumerable.Range(1, StartCount)
           select Small(problem.Name, problem.Optimum, $"seed {seed}", Classic(new() { Seed = seed })),
    ];

    public Job BigM(Published.Problem problem, double bigM) =>
        Small(problem.Name, problem.Optimum, Invariant($"M {bigM}"), new() { Method = Method.BigM, BigM = bigM });

    private static SolveOptions Classic(ClassicOptions options) => new() { Method = Method.Classic, Classic = options };

    private Job Traced(string name, double optimum, string? choice) =>
        Small(name, optimum, $"from {choice ?? "zeros"}", Classic(new() { FirstChoice = choice })) with { IsTraced = true };

    private Job Small(string name, double optimum, string setting, SolveOptions options) =>
        new(SmallPart, name, setting, () => ModelFile.Read(Path.Combine(examples, $"{name}.blp")), options) { Optimum = optimum };
}
