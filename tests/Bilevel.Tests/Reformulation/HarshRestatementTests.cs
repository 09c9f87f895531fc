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
        Model model = QuadraticModels.WithSums(HarshModels.Of(seed), seed);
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
        var squares = QuadraticModels.Squares(model.Variables, new(seed + 1));
        ExactAnswer exact = Enumeration.Solve(model, squares);
        QuadraticModels.Add(model.Leader, squares);
        Result result = Solver.Solve(model, OneThread);
        return result.Status == Status.Unproven && exact.Objective?.Abs().ToDouble() > LargestOptimum ? null
            : hasIntegerFollowers ? FaultBeyondRounding(exact, result)
            : Fault(exact, result);
    });
}
