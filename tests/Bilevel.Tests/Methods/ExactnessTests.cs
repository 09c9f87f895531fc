using Bilevel.Reformulation;
using Bilevel.Tests.Oracle;
using Bilevel.Tests.Search;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

public class ExactnessTests
{
    [Theory]
    [MemberData(nameof(Traps.Names), MemberType = typeof(Traps))]
    public void Trap_gets_its_right_answer_on_every_engine(string name)
    {
        var (model, answer) = Traps.Named(name);
        Assert.Null(Fault(answer, Solver.Solve(model)));
        Assert.Null(FaultOnAnyEngine(answer, model));
    }

    [Fact]
    public void Small_degenerate_models_match_the_enumeration_on_every_engine() =>
        ForSeeds(3000, seed => OnEveryEngine(RandomModels.Small(seed)));

    [Fact]
    public void Models_with_duals_and_prices_match_the_enumeration_on_every_engine() =>
        ForSeeds(1000, seed => OnEveryEngine(RandomModels.WithDuals(seed)));

    [Fact]
    public void Markets_with_products_match_the_enumeration_on_every_engine() => ForSeeds(300, seed =>
    {
        var (model, answer) = RandomMarkets.Solved(seed);
        return FaultOnAnyEngine(answer, model);
    });

    [Fact]
    public void Fixing_the_leader_first_under_the_primal_dual_inequality_matches_the_enumeration()
    {
        int applicable = 0;
        ForSeeds(4000, seed =>
        {
            Model model = RandomModels.Small(seed);
            var kkt = new KktSystem(model, Relaxation.None, presolve: true, Deadline.Never);
            var program = new ComplementarityProgram(kkt, Deadline.Never);
            if (program.Follower is not { IntegerLinks.Length: > 0 })
            {
                return null;
            }

            applicable++;
            return Fault(Enumeration.Solve(model), Trees.Solve(model, isLeaderFirst: true));
        });
        Assert.InRange(applicable, 100, int.MaxValue);
    }

    private static string? OnEveryEngine(Model model) => FaultOnAnyEngine(Enumeration.Solve(model), model);
}
