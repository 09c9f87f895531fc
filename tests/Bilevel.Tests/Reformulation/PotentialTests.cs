using Bilevel.Modeling;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Reformulation;

public class PotentialTests
{
    [Theory]
    [InlineData("y = a - b", "a exact")]
    [InlineData("y = 0.1 b + 0.2 c - 0.3 a", "a exact")]
    [InlineData("y = 0.1 b + 0.2 c - 0.30000000000000004 a", "a rounded")]
    [InlineData("y = a - b\n y >= d - c", "a exact, c exact")]
    [InlineData("a = b - c\n -1 <= a <= 1", "b exact")]
    [InlineData("y = 0.1 b + 0.2 c - 0.3000000001 a", "")]
    [InlineData("y = a - b\n b <= x", "")]
    [InlineData("y = a - b\n y >= a + b", "")]
    [InlineData("y = a - b\n on * a <= 1", "")]
    [InlineData("y = a - seen", "")]
    [InlineData("y = a - paid", "")]
    [InlineData("y = a - whole", "")]
    [InlineData("y = a - 1.00000000000000000001 b", "")]
    [InlineData("y = a - b", "a exact", "2 a - 2 b")]
    [InlineData("y = a - b", "", "a - 1.0000000000000002 b")]
    public void Variables_are_potentials_only_if_nothing_sees_their_level(string rows, string expected, string goal = "x")
    {
        Potentials[] found = Potentials.Of(ModelFile.Parse($"""
            leader
              var x in [0, 3]
              var on binary
              minimize {goal}
              seen <= 5
            follower
              var a, b, c, d, seen, paid
              var whole integer
              var y in [0, 4]
              minimize y + paid
              {rows}
            """));
        Assert.Equal(expected, string.Join(", ", found.Select(own => $"{own.Reference} {(own.IsExact ? "exact" : "rounded")}")));
    }

    [Fact]
    public void A_square_of_the_leader_sees_their_level()
    {
        Result result = Solver.Solve(ModelFile.Parse("""
            leader
              minimize a * a - 2 a + y
            follower
              var a, b
              var y in [0, 4]
              minimize y
              y = a - b
            """), OneThread);
        Assert.Equal((-1, double.PositiveInfinity), (result.Objective, result.WorstCaseObjective));
    }

    // Two thirds of the cheap plant's output flow over the line from the first bus to the third.
    [Theory]
    [InlineData("20", 0)]
    [InlineData("20.000000000000004", 1)]
    [InlineData("19.999999999999996", 1)]
    public void A_network_needs_no_reference_bus(string diagonal, int warnings)
    {
        List<string> said = [];
        Result result = Solver.Solve(ModelFile.Parse($"""
            leader
              var offer in [0, 100]
              maximize dual(town) * own
            follower
              var north, south, east
              var own >= 0
              var cheap, dear in [0, 200]
              minimize 10 cheap + 50 dear
              own <= offer
              cheap - {diagonal} north + 10 south + 10 east = 0
              10 north - 20 south + 10 east = 0
              town: own + dear + 10 north + 10 south - 20 east = 100
              10 north - 10 east <= 40
            """), OneThread with { OnWarning = said.Add });
        Assert.Equal(Status.Optimal, result.Status);
        Assert.Equal(50 * (100 - 60), result.Objective.Value, 1e-6);
        Assert.Equal(warnings, said.Count(warning => warning.Contains("'north'", StringComparison.Ordinal)));
    }
}
