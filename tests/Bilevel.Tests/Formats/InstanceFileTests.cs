namespace Bilevel.Tests.Formats;

/// <summary>The reference instances as files. Their optima are the solver's tests.</summary>
public class InstanceFileTests : Scratch
{
    private static readonly string[] Refused = ["semi-continuous.mps", "warnings.mps"];

    [InstanceTheory]
    [InlineData("textbook")]
    [InlineData("dialects")]
    [InlineData("public")]
    [InlineData("markets")]
    public void Every_file_loads_and_converts_there_and_back(string folder)
    {
        string[] endings = [".blp", ".mps", ".mps.gz", ".lp"];
        string[] paths = [.. Directory.EnumerateFiles(Instances.PathOf(folder), "*", SearchOption.AllDirectories)
            .Where(path => endings.Any(path.EndsWith) && !Refused.Contains(Path.GetFileName(path)))];
        Assert.NotEmpty(paths);
        Assert.All(paths, path =>
        {
            Model model = ModelFile.Read(path, path.Contains("single-level") ? Save("none.aux", NoFollower) : null);
            string facts = Facts.Of(model);
            string[] names = folder == "markets" ? ["a.blp"] : ["a.blp", "b.mps", "c.lp"];
            Assert.All(names, name => Assert.Equal(facts, Facts.Of(ThereAndBack(model, name))));
        });
    }

    [InstanceTheory]
    [InlineData("semi-continuous.mps", 22, "semi-continuous")]
    [InlineData("warnings.mps", 12, "no row named 'R11'")]
    public void A_file_that_states_no_linear_model_is_refused(string name, int line, string words) =>
        AssertRefused(
            line, words, () => ModelFile.Read(Instances.PathOf($"dialects/single-level/{name}"), Save("none.aux", NoFollower)));
}
