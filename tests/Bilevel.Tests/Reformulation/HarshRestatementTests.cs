using System.Globalization;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Reformulation;

/// <summary>Switches and squares beside penalties, far bounds and near ties, against the enumeration.</summary>
public class HarshRestatementTests
{
    [Fact]
    public void Switched_rows_match() => ForSeeds(300, seed =>
    {
        Model model = HarshModels.Of(seed, RandomModels.WithSwitches(seed, hasDuals: seed % 4 == 0, isWhole: seed % 3 == 0));
        return Fault(Enumeration.Solve(model), Solver.Solve(model, OneThread));
    });

    [Fact]
    public void Quadratic_followers_match() => ForSeeds(300, seed =>
    {
        var (random, model) = (new Random(-seed), HarshModels.Of(seed));
        foreach (Level follower in model.Followers)
        {
            Add(follower, Squares([.. follower.Variables, .. model.Leader.Variables], random));
        }

        return Fault(Enumeration.Solve(model), Solver.Solve(model, OneThread));
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_quadratic_leader_matches(bool hasIntegerFollowers) => ForSeeds(400, seed =>
    {
        // Tangents do not reach a square of more than this.
        const double LargestOptimum = 1e24;
        Model model = HarshModels.Of(
            seed, hasIntegerFollowers ? RandomModels.WithIntegerFollowers(seed) : RandomModels.Small(seed));
        var squares = Squares(model.Variables, new(seed + 1));
        ExactAnswer exact = Enumeration.Solve(model, squares);
        Add(model.Leader, squares);
        Result result = Solver.Solve(model, OneThread);
        return result.Status == Status.Unproven && exact.Objective?.Abs().ToDouble() > LargestOptimum ? null
            : hasIntegerFollowers ? FaultBeyondRounding(exact, result)
            : Fault(exact, result);
    });

    private static (double Weight, Expression Sum)[] Squares(IReadOnlyList<Variable> variables, Random random) =>
    [
        .. from _ in Enumerable.Range(0, random.Next(1, 4))
           let exponent = random.Next(2) * random.Next(-6, 7)
           let sum = Expression.Sum(variables.Select(variable => random.Next(-2, 3) * (random.Next(3) / 2) * variable))
           select (double.Parse($"1e{exponent}", CultureInfo.InvariantCulture), sum + random.Next(-3, 4)),
    ];

    private static void Add(Level level, (double Weight, Expression Sum)[] squares)
    {
        Expression sum = Expression.Sum(squares.Select(square => square.Weight * (square.Sum * square.Sum)));
        level.SetObjective(level.Sense, (level.Objective + (level.Sign * sum)).ToPolynomial());
    }
}
