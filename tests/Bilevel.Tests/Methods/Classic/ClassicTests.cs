using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods.Classic;

public class ClassicTests
{
    public static TheoryData<string, double> PublishedOptima => new()
    {
        { "bard1", -26 }, { "bard2", -3.25 }, { "candler", -29.2 }, { "anan", -49 },
        { "bard3", -1 }, { "bard4", -2 }, { "clark", -13 }, { "colson", -14.6 },
    };

    [Theory]
    [InlineData("000", "SP unbounded")]
    [InlineData("001", "SP unbounded")]
    [InlineData("010", "SP unbounded")]
    [InlineData("011", "V=-1 ")]
    [InlineData("100", "SP unbounded")]
    [InlineData("101", "V=-49.99 ")]
    [InlineData("110", "SP unbounded")]
    [InlineData("111", "V=-0.49 ")]
    public void Worked_example_is_solved_from_each_start(string start, string firstOutcome)
    {
        List<string> trace = [];
        Result result = Solve(Repository.Example("example"), new() { FirstChoice = start, OnTrace = trace.Add });

        Assert.Equal(Status.Optimal, result.Status);
        Assert.Equal(-49.99, result.Objective.Value, 1e-9);
        Assert.Equal(1, result.Solution.Values["x"], 1e-9);
        Assert.Equal(50, result.Solution.Values["y"], 1e-9);
        Assert.Equal(result.Iterations, trace.Count);
        Assert.Contains($"u={start} ", trace[0]);
        Assert.Contains(firstOutcome, trace[0]);
        Assert.EndsWith("LB=-49.99 UB=-49.99", trace[^1]);
    }

    [Theory]
    [MemberData(nameof(PublishedOptima))]
    public void Published_optimum_is_reached_from_100_random_starts(string name, double optimum)
    {
        Model model = Repository.Example(name);
        HashSet<string> firstLines = [];
        foreach (int seed in Enumerable.Range(1, 100))
        {
            foreach (bool shortens in (bool[])[false, true])
            {
                List<string> trace = [];
                Result result = Solve(model, new() { Seed = seed, ShortenCuts = shortens, OnTrace = trace.Add });
                Assert.Equal(Status.Optimal, result.Status);
                Assert.Equal(optimum, result.Objective.Value, 1e-7);
                firstLines.Add(trace[0]);
            }
        }

        Assert.True(firstLines.Count > 20, "The seeds should give different starts.");
    }

    [Theory]
    [MemberData(nameof(Traps.Names), MemberType = typeof(Traps))]
    public void Trap_gets_its_right_answer(string name)
    {
        var (model, answer) = Traps.Named(name);
        Assert.Null(BothWays(model, answer, seed: 1));
    }

    [Fact]
    public void Small_models_of_every_status_match_the_enumeration()
    {
        HashSet<(Status, bool HasIntegers)> seen = [];
        ForSeeds(1000, seed =>
        {
            Model model = RandomModels.Small(seed);
            ExactAnswer answer = Enumeration.Solve(model);
            seen.Add((answer.Status, model.Variables.Any(variable => variable.IsInteger)));
            return BothWays(model, answer, seed);
        });
        Assert.Equal(6, seen.Count);
    }

    [Fact]
    public void Models_with_duals_and_prices_match_the_enumeration() => ForSeeds(400, seed =>
    {
        Model model = RandomModels.WithDuals(seed);
        return BothWays(model, Enumeration.Solve(model), seed);
    });

    [Fact]
    public void Markets_with_products_match_the_enumeration() => ForSeeds(100, seed =>
    {
        var (model, answer) = RandomMarkets.Solved(seed);
        return BothWays(model, answer, seed);
    });

    [Fact]
    public void Random_family_matches_the_default_and_shortening_saves_iterations()
    {
        long plain = 0, shortened = 0;
        ForSeeds(20, seed =>
        {
            Model model = RandomFamily.OfSize(10, 10, 5, 6, seed);
            Result[] results = [Solver.Solve(model, OneThread), Solve(model, new()), Solve(model, new() { ShortenCuts = true })];
            (plain, shortened) = (plain + results[1].Iterations, shortened + results[2].Iterations);
            return results.All(
                other => other.Status == results[0].Status && AreClose(results[0].Objective ?? 0, other.Objective ?? 0))
                ? null
                : string.Join(", ", results.Select(result => $"{result.Status} {result.Objective}"));
        });
        Assert.True(shortened < plain, $"{shortened} iterations with shortening, {plain} without");
    }

    [Fact]
    public void Trace_is_in_the_sense_of_a_leader_that_maximises_and_shows_integers()
    {
        List<string> trace = [];
        Model model = ModelFile.Parse("leader\nvar x integer in [0, 3]\nmaximize y + 10\nfollower\nvar y\nminimize y\ny >= 2 x");
        Solve(model, new() { FirstChoice = "1", OnTrace = trace.Add });

        Assert.Equal("   1  u=1 z1=0  SP optimal    V=10 Omega={1} Omega'={} z1<=0  LB=10 UB=inf", trace[0]);
        Assert.EndsWith("LB=16 UB=16", trace[^1]);
    }

    private static Result Solve(Model model, ClassicOptions options) =>
        Solver.Solve(model, new() { Method = Method.Classic, Classic = options });

    private static string? BothWays(Model model, ExactAnswer answer, int seed) =>
        Fault(answer, Solve(model, new() { Seed = seed }))
        ?? (Fault(answer, Solve(model, new() { Seed = seed, ShortenCuts = true })) is string fault ? $"short: {fault}" : null);
}
