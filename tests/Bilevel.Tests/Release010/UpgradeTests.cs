using System.Text.Json.Nodes;
using Bilevel.Cli;
using Bilevel.Tests.Cli;
using Bilevel.Tests.Formats;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Release010;

public class UpgradeTests : Scratch
{
    // The optimum, and the objective of the best point in the folder.
    private const double Optimum = 4333.0 / 180, Stored = 151.0 / 6;

    private readonly Dictionary<string, string> earlier;

    public UpgradeTests() => earlier = EarlierFiles.CopyTo(Folder);

    private Model Blocking => Read(PathOf("blocking.blp"));

    private string Parts => PathOf("blocking.parts");

    [Theory]
    [InlineData("attack", 45)]
    [InlineData("hydro", 78630)]
    [InlineData("tolls", 9100)]
    [InlineData("transmission", 6500)]
    public void Model_has_the_same_optimum(string name, double optimum) => Assert.Equal(
        optimum,
        Solver.Solve(ModelFile.Read(Repository.PathOf($"tests/Bilevel.Tests/Release010/{name}.blp"))).Objective.Value,
        1e-6 * optimum);

    [Fact]
    public void Split_keeps_the_best_point_and_trusts_no_bound()
    {
        // With no search before it, the split finds no point of its own.
        int[] open = SplitSolver.Open(Blocking, Parts, OneThread, default).Split(1, iterationsBefore: 0);
        Result early = SplitSolver.Merge(Blocking, Parts);
        Assert.Equal(Status.Limit, early.Status);
        Assert.InRange(early.Objective.Value, Optimum - 1e-9, Stored + 1e-9);

        SplitSolver.Search(Blocking, Parts, open, OneThread);
        Assert.Equal(Optimum, SplitSolver.Merge(Blocking, Parts).Objective.Value, 1e-9);
        Assert.All(earlier, file => Assert.Equal(file.Value, File.ReadAllText(file.Key)));
    }

    [Fact]
    public void Merge_does_not_believe_that_all_parts_are_finished()
    {
        string outcomes = Assert.Single(Directory.GetDirectories(Parts, "parts-*"));
        Array.ForEach([0, 2, 3], part => File.Copy(Path.Join(outcomes, "1.json"), Path.Join(outcomes, $"{part}.json")));
        Result result = SplitSolver.Merge(Blocking, Parts);

        Assert.InRange(Optimum, result.Bound.Value - 1e-9, result.Objective.Value + 1e-9);
        Assert.True(result.Objective <= Stored + 1e-9);
    }

    [Fact]
    public void Search_takes_the_numbers_of_the_earlier_plan()
    {
        Model offer = Read(PathOf("offer.blp"));
        File.Copy(Path.Join(Parts, "plan.json"), PathOf("offer.parts/plan.json"), overwrite: true);
        SplitSolver.Search(offer, PathOf("offer.parts"), [0, 1, 2, 3]);

        Assert.Empty(SplitSolver.Split(offer, PathOf("offer.parts"), 4));
        Assert.Throws<ArgumentOutOfRangeException>(() => SplitSolver.Search(offer, PathOf("offer.parts"), [4]));
    }

    [Fact]
    public void Point_of_a_market_gets_its_duals_back()
    {
        Model offer = Read(PathOf("offer.blp"));
        SplitSolver.Open(offer, PathOf("offer.parts"), OneThread, default).Split(1, iterationsBefore: 0);
        Assert.Equal(90, SplitSolver.Merge(offer, PathOf("offer.parts")).Solution.Followers[0].Duals["demand"], 1e-9);
    }

    [Theory]
    [InlineData("offer", "blocking", "", "")]
    [InlineData("blocking", "offer", "", "")]
    [InlineData("blocking", "blocking", "minimize", "minimize 3 +  y0 + y1 + y2 + y3 + y4 + y5 +")]
    [InlineData("blocking", "blocking", "<= 1\n", "<= 0.5\n")]
    [InlineData("offer", "offer", "100", "120")]
    public void Folder_of_another_model_is_refused_and_left_as_it_is(string name, string folder, string before, string after)
    {
        string text = earlier[PathOf($"{name}.blp")], parts = PathOf($"{folder}.parts");
        Model model = ModelFile.Parse(before == "" ? text : text.Replace(before, after));
        AssertRefused(null, "another model", () => SplitSolver.Split(model, parts, 4));
        AssertRefused(null, "another model", () => SplitSolver.Merge(model, parts));
        Assert.Equal(
            earlier, Directory.GetFiles(Folder, "*", SearchOption.AllDirectories).ToDictionary(f => f, File.ReadAllText));
    }

    [Fact]
    public void Point_of_another_program_is_never_lost() => ForSeeds(150, seed =>
    {
        Model model = seed % 3 == 0 ? RandomModels.WithDuals(seed) : RandomModels.Small(seed);
        string folder = PathOf($"{seed}");
        SplitSolver.Split(model, folder, 1);
        Result before = SplitSolver.Merge(model, folder);
        if (before.Status != Status.Optimal)
        {
            return null;
        }

        Directory.Move(Directory.GetDirectories(folder, "points-*").Single(), Path.Join(folder, "points-other"));
        File.Move(Directory.GetFiles(folder, "plan-*").Single(), Path.Join(folder, "plan-other.json"));
        SplitSolver.Open(model, folder, OneThread, default).Split(1, iterationsBefore: 0);
        double? after = SplitSolver.Merge(model, folder).Objective;
        return Math.Abs((after - before.Objective) ?? double.NaN) < 1e-6 ? null : $"{before.Objective} became {after}";
    });

    [Fact]
    public void Folder_of_a_newer_format_is_refused_as_such()
    {
        Save("blocking.parts/split.json", "{\"format\": 3}");
        AssertRefused(null, "has format 3", () => SplitSolver.Split(Blocking, Parts, 4));
    }

    // If this changes, every folder that exists is refused as another model's.
    [Fact]
    public void Marker_is_the_same_in_every_release()
    {
        SplitSolver.Split(Read(PathOf("offer.blp")), PathOf("new"), 1);
        Assert.Equal(
            "{\"format\":2,\"model\":\"e269b08e346affa76d687c4bf4d1df7f55badb09a14c8fa4f63a85e2ce912700\",\"gap\":1E-06}",
            File.ReadAllText(PathOf("new/split.json")));
    }

    [Fact]
    public void Batch_keeps_its_results()
    {
        ChildProcess run = ToolProcess.RunHere("batch", PathOf("offer.blp"), "--out", PathOf("batch"));
        Assert.Equal((0, "1 of 1 results are saved already."), (run.ExitCode, run.Errors.Trim()));
    }

    [Fact]
    public void Solution_is_accepted() => Assert.Equal(
        "point",
        (string)JsonNode.Parse(
            ToolProcess.RunHere("check", PathOf("offer.blp"), "--solution", PathOf("offer.json"), "--json").Output)["finding"]);
}
