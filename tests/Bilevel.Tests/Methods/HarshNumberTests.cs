using System.Globalization;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

/// <summary>Numbers that are far apart or nearly equal change no answer, and leave none unproven.</summary>
public class HarshNumberTests
{
    [Fact]
    public void Penalties_far_bounds_and_near_ties_match_the_enumeration() => ForSeeds(2000, seed =>
    {
        Model model = HarshModels.Of(seed);
        return Fault(Enumeration.Solve(model), Solver.Solve(model, OneThread));
    });

    [Fact]
    public void They_do_so_on_every_engine() => ForSeeds(300, seed =>
    {
        Model model = HarshModels.Of(-seed);
        return FaultOnAnyEngine(Enumeration.Solve(model), model);
    });

    [Theory]
    [InlineData("1e5")]
    [InlineData("1e7")]
    [InlineData("1e9")]
    public void A_small_gain_shows_beside_penalties(string penalty) => AssertOptimum(-14, $"""
        leader
          var bonus in [0, 7]
          var short, long, order >= 0
          minimize {penalty} (short + long) - 2 bonus
          made + short - long = {penalty}
        follower
          var made >= 0
          maximize made
          made <= order
        """);

    [Fact]
    public void A_slight_ray_shows_beside_penalties() => Assert.Equal(Status.Unbounded, Solve("""
        leader
          var free, a, b, c >= 0
          minimize 1e9 (a + b + c) - 0.001 free
          free + a + b + c + reply >= 1
        follower
          var reply >= 0
          minimize reply
          reply >= free - 3e6
        """).Status);

    [Theory]
    [InlineData("1e12")]
    [InlineData("1e18")]
    public void A_far_bound_does_not_make_the_near_one_implied(string far) => AssertOptimum(0, $"""
        leader
          var x in [0, 8]
          minimize 3 x + y
        follower
          var y in [0, {far}]
          minimize y
          y >= x - 2
        """);

    [Theory]
    [InlineData("50.0000001", 0)]
    [InlineData("50.000000000001", 0)]
    [InlineData("50.000000000000000001", 0)]
    [InlineData("50", 30)]
    [InlineData("49.999999999999999999", 30)]
    public void A_follower_takes_the_cheaper_of_two_costs_however_near(string cost, double optimum) => AssertOptimum(optimum, $"""
        leader
          var demand in [10, 30]
          maximize ours
        follower
          var ours, theirs >= 0
          minimize {cost} ours + 50 theirs
          ours + theirs = demand
        """);

    // The doubles nearest to the two costs are neighbours, and one of them is a whole number.
    [Fact]
    public void A_cost_just_under_a_whole_number_is_not_taken_for_the_next_below() => AssertOptimum(0, """
        leader
          maximize second
        follower
          var first >= 0
          var second in [0, 1]
          maximize 9999.9999999999997 first + 9999.9999999999977 second
          first + second = 6
        """);

    [Theory]
    [InlineData("1e12")]
    [InlineData("3e15")]
    public void A_binary_that_switches_a_huge_capacity_is_paid_for(string capacity) => AssertOptimum(4, $"""
        leader
          var open binary
          maximize 2 flow - 6 open
        follower
          var flow in [0, 5]
          maximize flow
          flow <= {capacity} open
        """);

    [Fact]
    public void The_big_m_method_takes_a_coefficient_beyond_1e15()
    {
        Model model =
            ModelFile.Parse("leader\n var x in [0, 9]\n maximize x\n 3e15 x <= 6e15\nfollower\n var y >= 0\n minimize y");
        Assert.Equal(2, Solver.Solve(model, new() { Method = Method.BigM, BigM = 100 }).Objective.Value, 1e-6);
    }

    [Fact]
    public void One_binary_in_many_products_takes_cuts_in_proportion()
    {
        const int Products = 500;
        var model = new Model();
        Variable binary = model.Leader.AddBinary("on");
        Level follower = model.AddFollower();
        Expression total = Expression.Sum(Enumerable.Range(0, Products).Select(k => follower.AddVariable($"y{k}", 0, 1)));
        follower.Maximize(total);
        model.Leader.Maximize((binary * total) - binary);
        var kkt = new KktSystem(model, Relaxation.None, presolve: true, Deadline.Never);
        Assert.InRange(new Choices(new(kkt, Deadline.Never)).Contradictions().Count, Products, 6 * Products);
        Assert.Equal(Products - 1, Solver.Solve(model, OneThread).Objective);
    }

    [InstanceTheory]
    [InlineData("penalties_hide_cost.blp", "-50")]
    [InlineData("penalties_hide_ray.blp", null)]
    [InlineData("far_upper_bound.blp", "0")]
    [InlineData("far_lower_bound.blp", "5")]
    [InlineData("near_tie.blp", "1")]
    [InlineData("large_coefficient.blp", "-4")]
    public void Reference_fault_gets_its_answer(string file, string? optimum)
    {
        Result result = Solver.Solve(ModelFile.Read(Instances.PathOf($"faults/{file}")));
        Assert.Equal(optimum is null ? Status.Unbounded : Status.Optimal, result.Status);
        Assert.Equal(double.Parse(optimum ?? "0", CultureInfo.InvariantCulture), result.Objective ?? 0, 1e-6);
    }

    private static Result Solve(string text) => Solver.Solve(ModelFile.Parse(text), OneThread);

    private static void AssertOptimum(double optimum, string text)
    {
        Result result = Solve(text);
        Assert.Equal(Status.Optimal, result.Status);
        Assert.Equal(optimum, result.Objective.Value, 1e-6);
        Assert.Equal(optimum, result.Bound.Value, 1e-4);
    }
}
