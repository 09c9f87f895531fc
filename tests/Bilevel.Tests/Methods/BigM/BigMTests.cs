using Bilevel.Tests.Methods.Classic;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods.BigM;

public class BigMTests
{
    [Theory]
    [InlineData("candler", 5, -23.0)]
    [InlineData("anan", 10, null)]
    [InlineData("clark", 10, -11.0)]
    public void Too_small_an_M_fails_as_published(string name, double bigM, double? objective)
    {
        Result result = Solve(Repository.Example(name), bigM);

        Assert.Equal(objective, result.Objective is double found ? Math.Round(found, 7) : null);
        Assert.Equal(objective is null, result.Solution is null);
        Assert.Equal(Status.Unproven, result.Status);
        Assert.Contains($"M = {bigM} may cut off", result.Explanation);
    }

    [Theory]
    [MemberData(nameof(ClassicTests.PublishedOptima), MemberType = typeof(ClassicTests))]
    public void Ample_M_finds_the_optimum_and_still_proves_nothing(string name, double optimum)
    {
        Result result = Solve(Repository.Example(name), 100);

        Assert.Equal(optimum, result.Objective.Value, 1e-7);
        Assert.Equal((Status.Unproven, null, null), (result.Status, result.Bound, result.Gap));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(1e3)]
    [InlineData(1e14)]
    public void Every_outcome_is_unproven_with_no_bound_and_no_point_beyond_the_optimum(double bigM) => ForSeeds(150, seed =>
    {
        Model model = seed % 2 == 0 ? RandomModels.Small(seed) : RandomModels.WithDuals(seed);
        ExactAnswer exact = Enumeration.Solve(model);
        Result result = Solve(model, bigM);
        bool isPossible = result.Objective is not double found || exact.Status == Status.Unbounded
            || (exact.Objective?.ToDouble() is double optimum
                && (model.Leader.Sign * (found - optimum) > 0 || AreClose(optimum, found)));
        return isPossible && result is { Status: Status.Unproven, Bound: null, Infeasibility: null, Explanation: not null }
            ? null
            : $"expected at best {exact}, got {result.Status} {result.Objective} {result.Bound}";
    });

    internal static Result Solve(Model model, double bigM) => Solver.Solve(model, new() { Method = Method.BigM, BigM = bigM });
}
