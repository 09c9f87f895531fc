using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Solving.Agreement;

namespace Bilevel.Tests.Solving;

public class ExactnessTests
{
    [Theory]
    [MemberData(nameof(Traps.Names), MemberType = typeof(Traps))]
    public void Trap_gets_its_right_answer_on_both_engines(string name)
    {
        var (model, answer) = Traps.Named(name);
        Assert.Null(Fault(answer, Solver.Solve(model)));
        Assert.Null(Fault(answer, SolveOnHighs(model)));
    }

    [Fact]
    public void Small_degenerate_models_match_the_enumeration_on_both_engines() => ForSeeds(3000, seed => OnBothEngines(RandomModels.Small(seed)));

    [Fact]
    public void Models_with_duals_and_prices_match_the_enumeration_on_both_engines() =>
        ForSeeds(1000, seed => OnBothEngines(RandomModels.WithDuals(seed)));

    [Fact]
    public void Markets_with_products_match_the_enumeration_on_both_engines() => ForSeeds(300, seed =>
    {
        var (model, answer) = RandomMarkets.Solved(seed);
        return Fault(answer, Solver.Solve(model, OneThread)) ?? Fault(answer, SolveOnHighs(model));
    });

    private static string? OnBothEngines(Model model)
    {
        ExactAnswer answer = Enumeration.Solve(model);
        return Fault(answer, Solver.Solve(model, OneThread)) ?? (Fault(answer, SolveOnHighs(model)) is string fault ? $"on HiGHS {fault}" : null);
    }
}
