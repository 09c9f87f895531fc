using Bilevel.Modeling;
using Bilevel.Tests.Oracle;
using Fractions;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Reformulation;

public class TieTests
{
    [Fact]
    public void The_pessimistic_optimum_is_that_of_the_enumeration()
    {
        int differing = 0;
        ForSeeds(800, seed =>
        {
            Model model = RandomModels.Whole(seed, hasDuals: false);
            if (!model.Leader.Variables.All(variable => variable.IsInteger))
            {
                return null;
            }

            var (expected, result) = (WorstTies.Optimum(model), Solver.Solve(model, OneThread with { Pessimistic = true }));
            differing += Solver.Solve(model, OneThread).Objective is double other && !AreClose(other, result.Objective ?? 1e9)
                ? 1
                : 0;
            return (expected is Fraction optimum
                ? result.Status == Status.Optimal && AreClose(optimum.ToDouble(), result.Objective.Value)
                : result.Status == Status.Infeasible)
                ? null
                : $"expected {expected}, got {result.Status} {result.Objective} {result.Explanation}";
        });
        Assert.InRange(differing, 10, int.MaxValue);
    }

    [Fact]
    public void The_worst_case_is_the_worst_of_the_optimal_replies() => ForSeeds(800, seed =>
    {
        Model model = RandomModels.Whole(seed, hasDuals: false);
        Result result = Solver.Solve(model, OneThread);
        if (result.Status != Status.Optimal || !model.Leader.Variables.All(variable => variable.IsInteger))
        {
            return null;
        }

        var known = model.Leader.Variables.ToDictionary(
            variable => Symbol.OfVariable(variable.Index), variable => (Fraction)(int)Math.Round(result.Solution[variable]));
        int sign = model.Leader.Sign;
        double worst = sign * WorstTies.Highest(model, known, model.Leader.ObjectiveTerms, sign).Value.ToDouble();
        return result.WorstCaseObjective is double given && (given == worst || AreClose(given, worst))
            ? null
            : $"expected {worst}, got {result.WorstCaseObjective}";
    });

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

    [Theory]
    [InlineData("offer", "takes no duals")]
    [InlineData("tolls", "takes no product")]
    [InlineData("commitment", "needs continuous followers")]
    public void What_a_pessimistic_solve_cannot_take_is_named(string example, string message) => Assert.Contains(
        message, Assert.Throws<ModelException>(() => Solver.Solve(Repository.Example(example), new() { Pessimistic = true }))
            .Message);
}
