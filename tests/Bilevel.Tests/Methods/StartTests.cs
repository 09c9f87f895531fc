namespace Bilevel.Tests.Methods;

public class StartTests
{
    private readonly List<string> warnings = [];
    private readonly List<Progress> reports = [];

    [Fact]
    public void Leader_values_alone_are_completed_to_the_first_point()
    {
        // At x = 12 the follower's least y is 3.
        Result result = Solve("anan", new() { ["x"] = 12 });

        Assert.Equal(-21, reports[0].Objective.Value, 1e-9);
        Assert.Equal(-49, result.Objective.Value, 1e-9);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(17)]
    public void A_start_without_a_completion_warns_and_changes_nothing(double x)
    {
        Assert.Equal(-49, Solve("anan", new() { ["x"] = x }).Objective.Value, 1e-9);
        Assert.Contains("could not be completed", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void An_unknown_name_is_refused() =>
        Assert.Contains(
            "'z'", Assert.Throws<ModelException>(() => Solve("anan", new() { ["z"] = 1 })).Message, StringComparison.Ordinal);

    private Result Solve(string example, Dictionary<string, double> start) =>
        Solver.Solve(Repository.Example(example), new() { Start = start, OnWarning = warnings.Add, OnProgress = reports.Add });
}
