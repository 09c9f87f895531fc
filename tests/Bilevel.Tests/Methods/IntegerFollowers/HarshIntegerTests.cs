using Bilevel.Reformulation;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

/// <summary>Integer followers with penalties, big-Ms and near ties.</summary>
public class HarshIntegerTests
{
    [Fact]
    public void They_match_the_enumeration() => ForSeeds(600, seed =>
    {
        Model model = HarshModels.Of(seed, RandomModels.WithIntegerFollowers(seed));
        return FaultBeyondRounding(Enumeration.Solve(model), Solver.Solve(model, OneThread));
    });

    [Theory]
    [InlineData("20.00001", 0)]
    [InlineData("20.00000000000000001", 0)]
    [InlineData("20", 70)]
    public void A_near_tie_between_continuous_replies_is_no_tie(string cost, int optimum)
    {
        Model model = ModelFile.Parse($"""
            leader
              maximize ours
            follower
              var ours, theirs, short >= 0
              var on binary
              minimize {cost} ours + 20 theirs + 500 on + 1e6 short
              ours + theirs + short = 100
              ours + theirs <= 70 on
            """);
        Assert.Null(Fault(ExactAnswer.Optimal(optimum), Solver.Solve(model)));
    }

    [Theory]
    [InlineData("1e6", "1e6")]
    [InlineData("1e12", "100")]
    [InlineData("1e13", "inf")]
    public void A_penalty_that_is_not_paid_blurs_no_other_cost(string penalty, string most)
    {
        Model model = ModelFile.Parse($"""
            leader
              minimize 8 y
            follower
              var y in [0, 1]
              var idle binary
              var excess in [0, {most}]
              minimize {penalty} excess - 8 y
              4 y - excess <= 1
            """);
        Assert.Null(Fault(ExactAnswer.Optimal(2), Solver.Solve(model)));
        Assert.False(Accepts(model, new() { ["y"] = 0.2499, ["idle"] = 0, ["excess"] = 0 }));
    }

    [Theory]
    [InlineData("var short >= 6")]
    [InlineData("var short\n short = 6")]
    public void A_penalty_that_is_paid_hides_no_step(string shortage)
    {
        Model model = ModelFile.Parse($"""
            leader
              minimize 3 y
            follower
              var y integer in [5, 9]
              {shortage}
              maximize 5 y - 1e12 short
              3 y - short <= 14
            """);
        Assert.Null(Fault(ExactAnswer.Optimal(18), Solver.Solve(model)));
        Assert.False(Accepts(model, new() { ["y"] = 5, ["short"] = 6 }));
    }

    // The shortage gives both rows duals of 1e12, beside which the gain from whole in place of part is lost.
    [Fact]
    public void Duals_of_a_penalty_hide_no_reduced_cost()
    {
        Model model = ModelFile.Parse("""
            leader
              var x binary
              minimize 5 x - 6 part
            follower
              var whole integer in [0, 2]
              var part in [0, 3]
              var rest integer in [-3, 2]
              var short, spare >= 0
              minimize 3 part - 4 whole + 4 rest + 1e12 short + 1e12 spare
              part + whole - x + short = 2
              rest + whole + part + spare = -1
            """);
        Assert.Null(Fault(ExactAnswer.Optimal(0), Solver.Solve(model)));
    }

    [Fact]
    public void A_huge_big_M_keeps_its_switch()
    {
        Model model = ModelFile.Parse("""
            leader
              var open binary
              maximize y - 3 open
            follower
              var y integer in [-1, 2]
              maximize y
              y <= 1e14 open
            """);
        Assert.Null(Fault(ExactAnswer.Optimal(0), Solver.Solve(model)));
    }

    [Theory]
    [InlineData("0.99999999999999999", 0)]
    [InlineData("1.00000000000000001", -5)]
    [InlineData("1", -5)]
    public void A_near_tie_between_whole_replies_is_no_tie(string cost, int optimum)
    {
        Model model = ModelFile.Parse($"""
            leader
              minimize -5 z
            follower
              var y, z binary
              minimize {cost} y + z
              y + z = 1
            """);
        Assert.Null(Fault(ExactAnswer.Optimal(optimum), Solver.Solve(model)));
    }

    [Fact]
    public void Steps_of_a_continuous_activity_leave_nothing_out_at_any_size() => ForSeeds(2000, seed =>
    {
        var (random, column) = (new Random(seed), new IntegerColumn(0, 0, Math.ScaleB(1, -44)) { IsContinuous = true });
        double value = Math.ScaleB(random.NextDouble() - 0.5, random.Next(-50, 50)), steps = Math.Floor(column.StepsAt(value));
        var (lower, upper) = (column.BoundAt(steps, isLower: true), column.BoundAt(steps, isLower: false));

        // A count has only a few bits after the point, so it may round up to the next step.
        double width = upper - lower;
        return lower - (width / 2) <= value && value <= upper && width <= Math.Max(column.Step, 3e-14 * Math.Abs(value))
            ? null
            : $"{value} is not in [{lower}, {upper}]";
    });

    private static bool Accepts(Model model, Dictionary<string, double> values) => Check.Point(model, new(values)).IsAccepted;
}
