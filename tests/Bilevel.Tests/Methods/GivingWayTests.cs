using Bilevel.Api;
using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Search;
using Bilevel.Tests.Lp;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

/// <summary>A search that is held up in one linear program lets the others go on.</summary>
public class GivingWayTests
{
    // Without patience, every exact pivot and every run of HiGHS has other searches' turns within it.
    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(1, true)]
    public void Turns_within_turns_change_no_answer(int threads, bool usesHighs) => ForSeeds(200, seed =>
    {
        Model model = seed % 2 == 0 ? HarshModels.Of(seed) : RandomMarkets.Solved(seed / 2).Model;
        var problem = Problem.Presolved(model, Relaxation.None, 1e-7, new(Deadline.Never, 1 << 26));
        Array.ForEach(problem.Program.Blocks, block => block.Program.Engine = usesHighs ? EngineKind.Highs : null);
        using var portfolio = new Portfolio(problem, threads, Technique.None) { Patience = long.MinValue / 2 };
        return Fault(Enumeration.Solve(model), Conclusion.Of(problem, portfolio, portfolio.Run(null)));
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_long_solve_is_broken_off_once_another_search_has_ended(bool isExact)
    {
        var meter = new Meter();
        using var search = new OneProgram(isExact, new(Deadline.Never) { Meter = meter });
        int calls = 0;
        Status status = new Entrant(search, meter).TakeTurn(length: 1, patience: 1, letOthersGoOn: () => ++calls < 2, null);
        Assert.Equal((Status.Limit, 2), (status, calls));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_long_solve_goes_on_after_it_has_given_way(bool isExact)
    {
        var meter = new Meter();
        using OneProgram search = new(isExact, new(Deadline.Never) { Meter = meter }), alone = new(false, new(Deadline.Never));
        int calls = 0;
        Status status = new Entrant(search, meter).TakeTurn(length: 1, patience: 1, letOthersGoOn: () => ++calls > 0, null);
        Assert.Equal((alone.TakeTurn(null), true), (status, calls > 1));
        Assert.True(AreClose(alone.Bound, search.Bound));
    }

    // It solves a market from nothing, in exact arithmetic or by HiGHS, in a step that cannot be paused.
    private sealed class OneProgram(bool isExact, Limits limits) : IContender
    {
        public double Bound { get; private set; }

        public long Iterations => 0;

        public Status TakeTurn(Action? onStep)
        {
            LinearProgram program = LargePrograms.Market(new(1), leastBuses: 60);
            program.Engine = isExact ? EngineKind.Sparse : EngineKind.Highs;
            using var lp = new CheckedLp(program, limits);
            LpStatus status = isExact ? lp.SolveExactly(needsBound: true) : lp.Solve();
            Bound = lp.Proof.Value;
            return status == LpStatus.Optimal ? Status.Optimal : Status.Unproven;
        }

        public void Dispose()
        {
        }
    }
}
