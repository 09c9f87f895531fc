using System.Text.Json.Nodes;
using Bilevel.Tests.Formats;

namespace Bilevel.Tests.Api;

public class OutputTests : Scratch
{
    [Fact]
    public void A_result_saved_as_json_is_read_as_a_point()
    {
        Model model = Repository.Example("offer");
        Result result = Solver.Solve(model);
        string path = OutputFile.Require(PathOf("offer.json.gz"));
        OutputFile.WriteText(path, writer => writer.Write(result.ToJson(model)));

        Assert.Equal("point", (string)JsonNode.Parse(Check.Point(model, SolutionFile.Read(path)).ToJson())["finding"]);
        Assert.Throws<ArgumentException>(() => result.ToJson(Repository.Example("offer")));
        Assert.Throws<ModelException>(() => OutputFile.Require(path, null, path));
    }

    [Fact]
    public void A_result_without_a_point_still_names_the_followers()
    {
        Model model = Repository.Example("offer");
        JsonNode json = JsonNode.Parse(Solver.Solve(model, new() { TimeLimit = TimeSpan.Zero }).ToJson(model));
        Assert.Equal("""[{"name":"market","objective":null,"duals":null}]""", json["followers"].ToJsonString());
    }

    [Fact]
    public void Json_escapes_no_more_of_a_name_than_it_must()
    {
        var model = new Model();
        model.Leader.AddVariable("Straße+\"x\"", 1, 1);
        Assert.Contains("\"Straße+\\\"x\\\"\": 1", Solver.Solve(model).ToJson(model));
    }
}
