using Bilevel.Search;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Search;

/// <summary>Each technique leaves the answers alone and saves subproblems, whose number is the same in every run.</summary>
public class TechniqueTests
{
    [Fact]
    public void The_multiplier_first_saves_a_third() =>
        Assert.InRange(ShareWith(Technique.MultiplierFirst, seed => RandomFamily.OfCase(3, seed)), 0, 0.67);

    [Fact]
    public void Alternation_saves_a_fifth() =>
        Assert.InRange(ShareWith(Technique.AlternatingDirections, seed => RandomFamily.OfCase(3, seed)), 0, 0.8);

    [Fact]
    public void Propagating_rows_saves_a_fifth_on_knapsacks() =>
        Assert.InRange(
            ShareWith(Technique.RowPropagation, seed => IntegerModels.Knapsacks(40, seed), isLeaderFirst: true), 0, 0.8);

    [Fact]
    public void Alternation_has_a_point_near_the_optimum_before_the_first_branch()
    {
        int near = 0;
        ForSeeds(20, seed =>
        {
            Model model = RandomFamily.OfCase(2, seed);
            Result first = Trees.Solve(model, iterations: 1), last = Trees.Solve(model);
            near += first.Objective <= 1.05 * last.Objective ? 1 : 0;
            return first.Objective < last.Objective - 1e-7 ? $"{first.Objective} beats the optimum {last.Objective}" : null;
        });
        Assert.InRange(near, 12, int.MaxValue);
    }

    [Fact]
    public void The_tree_that_lifts_its_bound_has_a_better_one_when_stopped_and_the_same_answer()
    {
        Model model = RandomFamily.OfCase(4, 11);
        Result deep = Trees.Solve(model, iterations: 300), lifted = Trees.Solve(model, liftsBound: true, iterations: 300);
        Result optimum = Trees.Solve(model);

        Assert.InRange(lifted.Bound.Value, deep.Bound.Value + 0.1, optimum.Objective.Value);
        Assert.Null(Differs(optimum, Trees.Solve(model, liftsBound: true)));
    }

    [Fact]
    public void Fixing_the_leader_first_agrees_with_a_plain_tree_on_knapsacks() => ForSeeds(30, seed =>
    {
        Model model = IntegerModels.Knapsacks(30, seed);
        Result plain =
            Trees.Solve(model, off: Technique.PrimalDualInequality | Technique.RowPropagation | Technique.AlternatingDirections);
        return Differs(plain, Trees.Solve(model, isLeaderFirst: true));
    });

    // Here the reply's value is too low by rounding, so a limit without a margin cuts off the optimum.
    [Theory]
    [InlineData(14, -190.42956231)]
    [InlineData(55, -116.40200260)]
    public void The_primal_dual_inequality_allows_for_rounding_errors(int seed, double optimum)
    {
        Result result = Trees.Solve(IntegerModels.Knapsacks(220, seed), isLeaderFirst: true, off: Technique.RowPropagation);
        Assert.Equal(optimum, result.Objective.Value, 1e-4);
    }

    [Fact]
    public void Rows_that_push_each_other_for_ever_are_left_to_the_simplex()
    {
        Model model = ModelFile.Parse("""
            leader
              var a, b integer >= 0
              minimize a + y
              a >= b + 1
              b >= a + 1
            follower
              var y >= 0
              minimize y
            """);
        Result result = Solver.Solve(model, OneThread);

        Assert.Equal(Status.Infeasible, result.Status);
        Assert.Equal(1, result.Iterations);
    }

    // The subproblems with a technique over those without it.
    private static double ShareWith(Technique technique, Func<int, Model> modelOf, bool isLeaderFirst = false)
    {
        double with = 0, without = 0;
        ForSeeds(12, seed =>
        {
            Model model = modelOf(seed);
            Result usual = Trees.Solve(model, isLeaderFirst), plain = Trees.Solve(model, isLeaderFirst, off: technique);
            (with, without) = (with + usual.Iterations, without + plain.Iterations);
            return Differs(plain, usual);
        });
        return with / without;
    }
}
