using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Reformulation;

public class TieTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void The_worst_case_is_the_worst_of_the_optimal_replies_and_duals(int kind) => ForSeeds(300, seed =>
    {
        Model model = kind == 2 ? RandomModels.WithIntegerFollowers(seed) : RandomModels.Whole(seed, hasDuals: kind == 1);
        Result result = Solver.Solve(model, OneThread);
        // The oracle takes each variable of the leader for a decision.
        if (result.Status != Status.Optimal || model.Leader.Rows.Any(row => row.Lower == row.Upper
            && model.Leader.Variables.Any(own => !own.IsInteger && row.Expression.CoefficientOf(own) != 0)))
        {
            return null;
        }

        int sign = model.Leader.Sign;
        double worst = sign * WorstTies.Highest(model, WorstTies.DecisionOf(result.Solution), model.Leader.ObjectiveTerms, sign)
            .Value.ToDouble();
        return result.WorstCaseObjective is double given && (given == worst || AreClose(given, worst))
            ? null
            : $"expected {worst}, got {result.WorstCaseObjective}";
    });

    // In each, the follower's objective leaves open where a lies, or seems to.
    [Theory]
    [InlineData("var on binary; minimize a + on; follower; var a, b >= 0; minimize a + b; on * a + b = 10", 0, 0)]
    [InlineData("var on binary; maximize a - on; follower; var a, b >= 0; minimize a + b; on * a + b = 10", 9, -1)]
    [InlineData("maximize a; follower; var a, b >= 0; minimize (a + b - 10)^2", 10, 0)]
    [InlineData("maximize a; follower; var a in [3, 1e9]", 1e9, 3)]
    [InlineData("minimize a; follower; var a, b in [0, 3]; minimize (a + b)^2", 0, 0)]
    [InlineData("minimize a - c; follower; var a, b, c in [0, 3]; minimize (a + b + c - 1)^2 + c^2", 0, 1)]
    [InlineData("minimize (a - 7)^2; follower; var a, b >= 0; a + b = 10", 0, 49)]
    [InlineData("minimize a^2 + 2 b^2 + 30 a; follower; var a, b >= 0; a + b = 10", 575 / 3.0, 400)]
    [InlineData("minimize (a - 1000)^2; follower; var a in [999, 1001]", 0, 1)]
    [InlineData("var p in [0, 4] integer; maximize p * a; a = 8; follower; var a in [6, 8]; a <= 4 + p", 32, 24)]
    [InlineData("var r >= 0; var s; maximize s; r = 3 a; s = r + b; follower; var a, b >= 0; a + b = 10", 30, 10)]
    [InlineData("var x in [1, 1]; minimize a; follower; var a, b binary; minimize a + b; x + 0.3 a + b >= 1.3", 0, 1)]
    public void The_worst_case_is_found_with_switches_squares_and_names(string statements, double best, double worst)
    {
        Result result = Solver.Solve(ModelFile.Parse($"leader;{statements}".Replace(';', '\n')));
        Assert.Equal(best, result.Objective.Value, 1e-6);
        Assert.Equal(worst, result.WorstCaseObjective.Value, 1e-6);
    }

    // At an offer of 40 the price may be anything from coal's 30 to gas's 90.
    [Fact]
    public void The_worst_case_has_the_worst_of_the_prices() =>
        Assert.Equal(40 * 30, Solver.Solve(Repository.Example("offer")).WorstCaseObjective.Value, 1e-9);

    [Fact]
    public void A_name_for_the_objective_is_no_decision()
    {
        Model model = ModelFile.Parse("leader\n var stock in [0, 20]\n var profit\n maximize profit\n profit = 3 a - stock\n"
            + "follower\n var a >= 0\n var b in [0, 4]\n minimize a + b\n a + b = 10\n a <= stock");
        Assert.Equal(8, Solver.Solve(model).WorstCaseObjective.Value, 1e-9);
        Assert.Equal(12, Solver.Solve(model, new() { Pessimistic = true }).Solution.Values["profit"], 1e-9);

        model = ModelFile.Parse(File.ReadAllText(Repository.PathOf("examples/offer.blp"))
            .Replace("maximize", "var profit\n maximize profit\n profit ="));
        Assert.Equal(1200, Solver.Solve(model).WorstCaseObjective.Value, 1e-9);
    }
}
