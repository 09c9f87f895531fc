using Bilevel.Tests.Formats;
using Bilevel.Tests.Methods.BigM;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Api;

public class SingleLevelFileTests : Scratch
{
    [Theory]
    [InlineData("candler", 5, "a.mps", -23.0)]
    [InlineData("candler", 20, "a.lp", -29.2)]
    [InlineData("anan", 10, "a.lp.gz", null)]
    [InlineData("clark", 10, "a.mps.gz", -11.0)]
    public void BigM_file_has_the_published_outcome(string name, double bigM, string file, double? objective) => Assert.Equal(
        objective, SolveFile(Repository.Example(name), bigM, file).Objective is double found ? Math.Round(found, 7) : null);

    [Fact]
    public void BigM_file_is_the_program_that_the_method_solves() => ForSeeds(240, seed =>
    {
        Model model = (seed % 3) switch
        {
            0 => RandomModels.Small(seed),
            1 => RandomModels.WithDuals(seed),
            _ => RandomMarkets.Solved(seed).Model,
        };
        Result file = SolveFile(model, 50, seed % 2 == 0 ? "a.mps" : "a.lp"), method = BigMTests.Solve(model, 50);
        bool agrees = file.Status switch
        {
            Status.Optimal => method.Objective is double found && AreClose(file.Objective.Value, found),
            Status.Infeasible => method.Solution is null,

            // HiGHS calls the odd unbounded program infeasible.
            _ => file.Status == Status.Unbounded && method.Explanation.Contains("according to HiGHS"),
        };
        return agrees ? null : $"file: {file.Status} {file.Objective}; method: {method.Objective} {method.Explanation}";
    });

    [Fact]
    public void Names_of_the_model_are_kept_apart_from_the_added_ones()
    {
        Model model = ModelFile.Parse("""
            leader
              var u1, multiplier_r in [0, 2]
              maximize y + multiplier_r
            follower
              var y >= 0
              minimize y
              r: y >= u1
            """);
        Result result = SolveFile(model, 10, "a.lp");

        Assert.Equal((4, 2), (result.Objective, result.Solution.Values["u1"]));
    }

    [Fact]
    public void Integer_follower_is_refused_unless_it_is_relaxed()
    {
        Model model = ModelFile.Parse("leader\nminimize y\nfollower\nvar y integer >= 0\nminimize y");

        Assert.Throws<ModelException>(() => SingleLevelFile.WriteSos1(model, PathOf("a.lp")));
        Assert.Empty(Directory.GetFiles(Folder));
        SingleLevelFile.WriteSos1(model, PathOf("a.lp"), Relaxation.Follower);
        Assert.Contains("S1", File.ReadAllText(PathOf("a.lp")));
    }

    [Fact]
    public void Blp_cannot_hold_a_single_level_form() =>
        Assert.Throws<ModelException>(() => SingleLevelFile.WriteSos1(Repository.Example("anan"), PathOf("a.blp")));

    private Result SolveFile(Model model, double bigM, string file)
    {
        File.Delete(PathOf(file));
        SingleLevelFile.WriteBigM(model, PathOf(file), bigM);
        return Solver.Solve(ModelFile.Read(PathOf(file), Save("none.aux", NoFollower)), OneThread);
    }
}
