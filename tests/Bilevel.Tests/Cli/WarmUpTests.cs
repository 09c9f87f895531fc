using System.Text.Json;
using Bilevel.Cli;

namespace Bilevel.Tests.Cli;

public class WarmUpTests
{
    [Fact]
    public void The_toy_is_solved_and_needs_branching()
    {
        using var result = JsonDocument.Parse(WarmUp.Solve(asJson: true));

        Assert.Equal("optimal", result.RootElement.GetProperty("status").GetString());
        Assert.InRange(result.RootElement.GetProperty("iterations").GetInt32(), 3, 100);
        Assert.Contains("optimal", WarmUp.Solve(asJson: false));
    }
}
