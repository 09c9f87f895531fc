using System.Globalization;
using System.Text.Json;
using Bilevel.Formats;
using Bilevel.Modeling;

namespace Bilevel.Tests.Formats;

/// <summary>Runs the fenced blocks of docs/formats.md.</summary>
public class FormatsPageTests : Scratch
{
    private static readonly string Page = File.ReadAllText(Repository.PathOf("docs/formats.md"));

    private static readonly ILookup<string, string> Blocks = Docs.Page.Blocks("docs/formats.md");

    [Fact]
    public void Every_block_is_one_that_a_test_below_runs() => Assert.Equal(
        [("blp", 3), ("text", 1), ("mps", 1), ("lp", 1), ("aux", 2), ("json", 2), ("values", 1)],
        Blocks.Select(kind => (kind.Key, kind.Count())));

    [Theory]
    [InlineData("mps")]
    [InlineData("lp")]
    public void Each_format_with_each_aux_is_the_first_model(string format) =>
        Assert.All(
            Blocks["aux"],
            aux => Facts.AssertEqual(Blocks["blp"].First(), Read($"small.{format}", Blocks[format].Single(), aux)));

    [Fact]
    public void The_aux_with_sections_is_the_one_written()
    {
        ThereAndBack(ModelFile.Parse(Blocks["blp"].First()), "small.mps");
        Assert.Equal(Blocks["aux"].First(), File.ReadAllText(PathOf("small.aux")));
    }

    [Fact]
    public void The_market_has_its_two_products() =>
        Assert.Equal(2, ModelFile.Parse(Blocks["blp"].ElementAt(1)).Leader.ObjectiveTerms.Products.Length);

    [Fact]
    public void The_error_is_shown_as_it_is_given()
    {
        string message = Assert.Throws<ModelException>(() => Read("model.blp", Blocks["blp"].Last())).Message;
        Assert.Equal(PathOf(Blocks["text"].Single().TrimEnd()), message.ReplaceLineEndings("\n"));
    }

    [Fact]
    public void The_solutions_give_one_point_and_the_first_is_the_one_written()
    {
        Assert.All(
            Blocks["json"].Concat(Blocks["values"]),
            text => Assert.Equal([10.0, 2.0], SolutionFile.Read(Save("point", text)).Values.Values));

        Model model = ModelFile.Parse(Blocks["blp"].First());
        var result = new Result { Status = Status.Optimal, Bound = -16, Solution = new(model, new Point([10, 2], [0, 0, -0.5])) };
        SolutionFile.Write(result, model, "small", PathOf("small.json"));
        var written = JsonElement.Parse(File.ReadAllText(PathOf("small.json")));
        Assert.True(JsonElement.DeepEquals(JsonElement.Parse(Blocks["json"].First()), written), written.ToString());
    }

    [Theory]
    [InlineData(ReaderLimits.FileBytes, "bytes")]
    [InlineData(ReaderLimits.FreelyUnpackedBytes, "bytes")]
    [InlineData(ReaderLimits.PackingRatio, "times")]
    [InlineData(ReaderLimits.JsonBytes, "bytes")]
    [InlineData(ReaderLimits.LineLength, "characters")]
    [InlineData(ReaderLimits.NumberLength, "characters")]
    [InlineData(ReaderLimits.Nesting, "levels")]
    [InlineData(ReaderLimits.ExpandedTerms, "a file")]
    [InlineData(ReaderLimits.IndexedItems, "in all")]
    [InlineData(ReaderLimits.IndexedTerms, "in all")]
    [InlineData(ReaderLimits.IndexSteps, "in all")]
    [InlineData(ReaderLimits.SetMembers, "members")]
    [InlineData(ReaderLimits.Indices, "indices")]
    [InlineData(ReaderLimits.TableCharacters, "characters")]
    public void The_limits_are_the_ones_in_force(long limit, string unit) =>
        Assert.Contains(string.Create(CultureInfo.InvariantCulture, $" {limit:N0} {unit}"), Page);
}
