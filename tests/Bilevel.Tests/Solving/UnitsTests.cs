using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Solving.Agreement;

namespace Bilevel.Tests.Solving;

public class UnitsTests
{
    [Fact]
    public void Scaling_by_a_thousand_permuting_and_duplicating_change_no_answer() => ForSeeds(2500, seed =>
    {
        Model model = RandomModels.Small(seed);
        return Fault(Enumeration.Solve(model), Solver.Solve(Disguises.All(model, seed, exponent: 3), OneThread));
    });

    [Fact]
    public void Negating_the_leader_negates_the_optimum() => ForSeeds(500, seed =>
    {
        Model model = RandomModels.Small(seed);
        ExactAnswer answer = Enumeration.Solve(model);
        return Fault(answer with { Objective = -answer.Objective }, Solver.Solve(Disguises.NegateLeader(model), OneThread));
    });

    [Fact]
    public void Markets_in_other_units_keep_their_answer() => ForSeeds(300, seed =>
    {
        var (model, answer) = RandomMarkets.Solved(seed);
        return Fault(answer, Solver.Solve(Disguises.Permute(Disguises.Scale(model, seed, exponent: 3), seed), OneThread));
    });

    [Theory]
    [InlineData(6)]
    [InlineData(8)]
    public void Wilder_units_give_the_right_answer_or_unproven(int exponent) => ForSeeds(1000, seed =>
    {
        Model model = RandomModels.Small(seed);
        Result result = Solver.Solve(Disguises.Scale(model, seed, exponent), OneThread);
        return result.Status == Status.Unproven ? null : Fault(Enumeration.Solve(model), result);
    });
}
