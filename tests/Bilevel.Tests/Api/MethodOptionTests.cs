namespace Bilevel.Tests.Api;

public class MethodOptionTests
{
    private static readonly TimeSpan Allowed = TimeSpan.FromSeconds(0.3);

    private static readonly Dictionary<string, SolveOptions> Methods = new()
    {
        ["classic"] = new() { Method = Method.Classic },
        ["shortened"] = new() { Method = Method.Classic, Classic = new() { ShortenCuts = true } },
        ["big-M"] = new() { Method = Method.BigM, BigM = 100 },
    };

    private static readonly Dictionary<string, SolveOptions> Misfits = new()
    {
        ["needs its M"] = new() { Method = Method.BigM },
        ["Only the big-M method"] = new() { Method = Method.Classic, BigM = 10 },
        ["takes no start"] = Methods["big-M"] with { Start = new Dictionary<string, double> { ["x"] = 1 } },
        ["belong to the classic method"] = new() { Classic = new() { ShortenCuts = true } },
        ["both given and drawn"] = new() { Method = Method.Classic, Classic = new() { FirstChoice = "000", Seed = 1 } },
        ["'00' does not fit"] = new() { Method = Method.Classic, Classic = new() { FirstChoice = "00" } },
        ["'012' does not fit"] = new() { Method = Method.Classic, Classic = new() { FirstChoice = "012" } },
    };

    public static TheoryData<string> MethodNames => [.. Methods.Keys];

    public static TheoryData<string> Complaints => [.. Misfits.Keys];

    /// <summary>Far beyond these methods, so only a limit or a cancellation ends a solve.</summary>
    private static Model Hopeless => RandomFamily.OfCase(4, 3);

    [Theory]
    [MemberData(nameof(Complaints))]
    public void Option_that_would_be_ignored_is_refused(string complaint) => Assert.Contains(
        complaint, Assert.Throws<ModelException>(() => Solver.Solve(Repository.Example("example"), Misfits[complaint])).Message);

    [Fact]
    public void Classic_refuses_an_integer_without_a_range_unless_it_is_relaxed()
    {
        Model model = ModelFile.Parse("leader\nvar n integer >= 0\nminimize n + y\nfollower\nvar y >= 0\nminimize y");

        Assert.Contains("'n'", Assert.Throws<ModelException>(() => Solver.Solve(model, Methods["classic"])).Message);
        Assert.Equal(0, Solver.Solve(model, Methods["classic"] with { Relax = Relaxation.All }).Objective);
    }

    [Theory]
    [MemberData(nameof(MethodNames))]
    public void Time_limit_stops_it(string method) =>
        AssertStopped(method, Solver.Solve(Hopeless, Methods[method] with { TimeLimit = Allowed }));

    [Theory]
    [InlineData("classic")]
    [InlineData("shortened")]
    public void Cancellation_stops_classic_within_an_iteration(string method)
    {
        using var source = new CancellationTokenSource();
        Result result = Solver.Solve(Hopeless, Methods[method] with { OnProgress = CancelAtSecond }, source.Token);

        AssertStopped(method, result);
        Assert.InRange(result.Iterations, 2, 3);

        void CancelAtSecond(Progress progress)
        {
            if (progress.Iterations >= 2)
            {
                source.Cancel();
            }
        }
    }

    [Fact]
    public void Cancellation_stops_big_m()
    {
        // HiGHS reports no progress to cancel from. Whenever the timer fires, the outcome is the same.
        using var source = new CancellationTokenSource(Allowed);
        AssertStopped("big-M", Solver.Solve(Hopeless, Methods["big-M"], source.Token));
    }

    [Theory]
    [MemberData(nameof(MethodNames))]
    public void No_time_at_all_gives_a_result(string method) =>
        AssertStopped(method, Solver.Solve(Repository.Example("bard1"), Methods[method] with { TimeLimit = TimeSpan.Zero }));

    private static void AssertStopped(string method, Result result)
    {
        Assert.Equal(method == "big-M" ? Status.Unproven : Status.Limit, result.Status);
        Assert.Matches("stopped early|interrupted|time limit", result.Explanation);
        Assert.Null(result.Bound);
    }
}
