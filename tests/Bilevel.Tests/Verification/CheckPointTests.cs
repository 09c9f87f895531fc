using Bilevel.Modeling;
using Bilevel.Tests.Oracle;
using Bilevel.Verification;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Verification;

public class CheckPointTests
{
    private static readonly Model Small = ModelFile.Parse("""
        leader
          var x integer in [0, 4]
          minimize -4x - 3y
          cap: x + y <= 3.5
        follower buyer
          var y >= 0
          minimize y
          need: y >= x - 1
          room: y <= 3
        """);

    [Theory]
    [InlineData(2, 1, "bilevel feasible, with objective -11")]
    [InlineData(2, 1.0000001, "bilevel feasible")]
    [InlineData(1.5, 0.5, "'x' is 1.5, which is no whole number")]
    [InlineData(-1, 0, "'x' is -1, below its lower bound 0")]
    [InlineData(3, 2, "Row 'cap' of the leader is 5, above its upper bound 3.5")]
    [InlineData(2, 0.5, "Row 'need' of follower 'buyer'")]
    [InlineData(2, 1.5, "better reply, with objective 1 instead of 1.5: y = 1.")]
    public void The_verdict_names_what_is_wrong(double x, double y, string message)
    {
        Verdict verdict = Check.Point(Small, new(new Dictionary<string, double> { ["x"] = x, ["y"] = y }));
        Assert.Contains(message, verdict.Message, StringComparison.Ordinal);
        Assert.Equal(message.Contains("feasible", StringComparison.Ordinal), verdict.IsAccepted);
    }

    [Theory]
    [InlineData(1, 0, -11, "bilevel feasible")]
    [InlineData(1, 0, -12, "not the -12 that is claimed")]
    [InlineData(2, -1, -11, "row 'room' has a dual but does not bind")]
    [InlineData(0.5, 0, -11, "leave 'y' a reason to move")]
    public void Duals_and_objective_are_checked_where_given(double need, double room, double objective, string message) =>
        Assert.Contains(
        message,
        Check.Point(Small, new(
            new Dictionary<string, double> { ["x"] = 2, ["y"] = 1 },
            new Dictionary<string, double> { ["need"] = need, ["room"] = room },
            objective)).Message,
        StringComparison.Ordinal);

    [Fact]
    public void A_large_unavoidable_cost_hides_no_better_reply()
    {
        Model model = ModelFile.Parse("leader\n maximize y\nfollower\n var y in [0, 1000]\n var z >= 1000\n minimize y + 1e6 z");
        Verdict verdict = Check.Point(model, new(new Dictionary<string, double> { ["y"] = 900, ["z"] = 1000 }));
        Assert.Contains("better reply", verdict.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Small_units_hide_no_violation()
    {
        Model model = ModelFile.Parse("leader\n var x in [0, 6e-8]\n maximize x");
        Assert.False(Check.Point(model, new(new Dictionary<string, double> { ["x"] = 6e-7 })).IsAccepted);
    }

    [Fact]
    public void The_solvers_own_points_are_accepted() => ForSeeds(500, seed =>
    {
        Model model = RandomModels.WithDuals(seed);
        return Solver.Solve(model, OneThread).Solution is Solution found && found.Followers.Any(reply => reply.Duals.Count > 0)
            && Check.Point(
                model, new(found.Values, found.Followers.SelectMany(reply => reply.Duals).ToDictionary(), found.Objective))
                is { IsAccepted: false } verdict ? verdict.Message : null;
    });

    [Theory]
    [InlineData(1, 1, null)]
    [InlineData(0, 1, "not optimal")]
    [InlineData(1, 0.5, "Row")]
    [InlineData(-1, -1, "leaves the bounds of 'x'")]
    public void A_ray_must_keep_the_follower_optimal_and_stay_feasible_for_ever(double dx, double dy, string? fault)
    {
        Model model = ModelFile.Parse("leader\n var x >= -1000\n minimize -y\nfollower\n var y\n minimize y\n y >= x");
        string? found = new Verifier(model, Relaxation.None, ErrorMargin.Strict, Deadline.Never)
            .CheckRay(new Point([1, 1], [1]), new Point([dx, dy], [0]));
        Assert.True(fault is null ? found is null : found.Contains(fault, StringComparison.Ordinal), found);
    }

    [Fact]
    public void A_ray_whose_dual_changes_sign_far_out_is_rejected()
    {
        // The dual falls with the price, until the follower has no optimum.
        Model model =
            ModelFile.Parse("leader\n var price\n minimize price\nfollower\n var y\n minimize price * y + 1000 y\n y >= 0");
        var verifier = new Verifier(model, Relaxation.None, ErrorMargin.Strict, Deadline.Never);
        Model rising =
            ModelFile.Parse("leader\n var price\n maximize price\nfollower\n var y\n minimize price * y + 1000 y\n y >= 0");

        Assert.NotNull(verifier.CheckRay(new([0, 0], [1000]), new([-1, 0], [-1])));
        Assert.Null(new Verifier(rising, Relaxation.None, ErrorMargin.Strict, Deadline.Never)
            .CheckRay(new([0, 0], [1000]), new([1, 0], [1])));
    }
}
