using Bilevel.Lp;
using static Bilevel.Tests.Lp.EngineTests;
using static Bilevel.Tests.Lp.LargePrograms;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Lp;

public class ExactSimplexTests
{
    [Theory]
    [InlineData(nameof(EngineKind.Dense))]
    [InlineData(nameof(EngineKind.Sparse))]
    public void What_floating_point_finds_infeasible_is_refuted_in_the_same_basis(string kind)
    {
        int refuted = 0;
        ForSeeds(20, seed =>
        {
            using CheckedLp lp = On(Enum.Parse<EngineKind>(kind), Squeezed(new(seed)));
            if (lp.Solve() != LpStatus.Infeasible)
            {
                return null;
            }

            refuted++;
            LpStatus status = lp.SolveExactly(needsBound: true);
            int basic = lp.Basis().Zip(lp.Exact!.Evidence).Count(own => own.First && !own.Second.IsZero);
            return status == LpStatus.Infeasible && lp.Proof.Value > 0 && basic == 1 ? null : $"{status} by {basic} rows";
        });
        Assert.True(refuted >= 10);
    }

    [Fact]
    public void A_variable_that_is_wrongly_taken_for_blocked_changes_nothing() => ForSeeds(6, seed =>
    {
        // The optimal basis of the looser program has variables beyond their new bounds.
        var random = new Random(seed);
        LinearProgram program = Scattered(random);
        using CheckedLp lp = On(EngineKind.Sparse, program);
        lp.Solve();
        var (isBasic, values) = (lp.Basis(), lp.Values.ToArray());
        int variable = Enumerable.Range(0, program.Size).First(own => isBasic[own] && values[own] > program.Lower[own] + 0.5);
        program.Upper[variable] = Math.Ceiling(values[variable]) - 1;
        ExactProgram exact = program.Exact.Of(program, withCosts: true);
        var simplex = new ExactSimplex(exact, isBasic, ExactRounding.Start(program, exact, values), new(Deadline.Never));
        LpStatus status = (simplex.Refute(variable) ?? simplex.Solve()).Status;
        return status == lp.Decide() ? null : $"{status}";
    });

    // Every third variable is fixed at a random value within its bounds.
    private static LinearProgram Squeezed(Random random)
    {
        LinearProgram program = Scattered(random);
        for (int variable = 0; variable < program.Size; variable += 3)
        {
            program.Lower[variable] = program.Upper[variable] =
                Math.Clamp(random.Next(-3, 4), program.Lower[variable], program.Upper[variable]);
        }

        return program;
    }
}
