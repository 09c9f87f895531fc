using System.Text.Json;
using Bilevel.Modeling;

namespace Bilevel.Tests.Formats;

public class SolutionFileTests : Scratch
{
    public const string Bobilib = """
        {"name": "m", "bilevel_type": "optimistic", "status": "optimal", "difficulty": null, "objective_value": -7,
         "upper_level_decisions": {"x": 1}, "lower_level_decisions": {"y": 2.5}}
        """;

    public const string SolveOutput = """
        {"status": "optimal", "objective": 7, "bound": 7, "gap": 0, "values": {"x": 1, "y": 2.5},
         "followers": [{"name": "f", "duals": {"r": -1}, "more": {"duals": [1]}, "objective": 2.5}],
         "iterations": 3, "seconds": 0.1}
        """;

    private readonly Model model = ModelFile.Parse("leader\nvar x\nmaximize 2x + 2y\nfollower\nvar y\nr: y >= x");

    [Fact]
    public void A_maximum_is_written_negated_and_read_back_as_it_was()
    {
        JsonElement json = Write(Status.Limit, hasPoint: true, bound: 9);
        Assert.Equal(
            (-7, -9), (json.GetProperty("objective_value").GetDouble(), json.GetProperty("objective_bound").GetDouble()));
        Assert.Equal("x", json.GetProperty("upper_level_decisions").EnumerateObject().Single().Name);
        Assert.Equal("y", json.GetProperty("lower_level_decisions").EnumerateObject().Single().Name);

        ClaimedPoint point = SolutionFile.Read(PathOf("m.json"));
        AssertPoint(point);
        Assert.Equal((7, 7, -1), (point.Objective, point.ObjectiveFor(model), point.Duals["r"]));
    }

    [Theory]
    [InlineData(Status.Optimal, true, "optimal")]
    [InlineData(Status.Limit, true, "feasible")]
    [InlineData(Status.Unproven, true, "feasible")]
    [InlineData(Status.Unbounded, true, "unbounded")]
    [InlineData(Status.Unproven, false, "open")]
    [InlineData(Status.Infeasible, false, "infeasible")]
    public void The_status_claims_no_more_than_was_proved(Status status, bool hasPoint, string expected)
    {
        Assert.Equal(expected, Write(status, hasPoint, bound: null).GetProperty("status").GetString());
        if (!hasPoint)
        {
            AssertRefused(null, $"no point; its status is '{expected}'", () => SolutionFile.Read(PathOf("m.json")));
        }
    }

    [Theory]
    [InlineData(Bobilib, 7.0, 0)]
    [InlineData(SolveOutput, 7.0, 1)]
    [InlineData("// saved\n{\"x\": 1, \"y\": 25e-1,}", null, 0)]
    [InlineData("# Objective value = 3\nx 1\n\ny\t2.5 # why", null, 0)]
    [InlineData("x=1\n\"y\" = 2.5\ndual(r) = -1", null, 1)]
    public void Every_form_gives_the_point_and_a_comparable_objective(string text, double? objective, int duals)
    {
        ClaimedPoint point = SolutionFile.Read(Save("point", text));
        AssertPoint(point);
        Assert.Equal((objective, duals), (point.ObjectiveFor(model), point.Duals.Count));
    }

    [Theory]
    [InlineData("{\"values\": 1, \"objective\": 2}", "values", "objective")]
    [InlineData("u[0,2] 1\nmy row 2\n\"a #\"\"=\" = 3", "u[0,2]", "my row", "a #\"=")]
    public void Any_name_can_be_given(string text, params string[] names) =>
        Assert.Equal(names, SolutionFile.Read(Save("point", text)).Values.Keys);

    [Theory]
    [InlineData("\n# nothing", 2, "no values")]
    [InlineData("x 1\ny", 2, "not a name and a number")]
    [InlineData("x 1\ny 2,5", 2, "decimal comma")]
    [InlineData("x 1\ny NaN", 2, "not a finite number")]
    [InlineData("x 1\nx 2", 2, "twice")]
    [InlineData("\n{\"x\": 1,\n\"x\": 2}", 3, "twice")]
    [InlineData("{\"x\": 1,\n\"y\": \"2\"}", 2, "'y' is not a finite number")]
    [InlineData("{\"values\":\n{\"x\": 1e999}}", 2, "'x' is not a finite number")]
    [InlineData("{\"values\": {},\n\"objective\": \"7\"}", 2, "wrong type")]
    [InlineData("{\"x\": 1,\n\"y\": 2,5}", 2, "decimal comma")]
    [InlineData("{\"x\": 1,\n\"y\": 2", 2, "cut short")]
    [InlineData("{\"x\": 1}\n{\"y\": 2}", 2, "malformed")]
    [InlineData("{\"\\ud800\": 1}", 1, "half a character")]
    [InlineData("[1, 2]", 1, "not an object")]
    public void A_fault_names_its_line(string text, int line, string words) =>
        AssertRefused(line, words, () => SolutionFile.Read(Save("point", text)));

    [Fact]
    public void A_claimed_point_keeps_its_own_finite_copy()
    {
        Dictionary<string, double> values = new() { ["x"] = 1 };
        var point = new ClaimedPoint(values);
        values["x"] = double.NaN;
        Assert.Equal(1, point.Values["x"]);
        Assert.Throws<ModelException>(() => new ClaimedPoint(values));
    }

    private static void AssertPoint(ClaimedPoint point) =>
        Assert.Equal(new Dictionary<string, double> { ["x"] = 1, ["y"] = 2.5 }, point.Values);

    private JsonElement Write(Status status, bool hasPoint, double? bound)
    {
        var result = new Result
        {
            Status = status,
            Bound = bound,
            Solution = hasPoint ? new(model, new Point([1, 2.5], [-1])) : null,
        };
        SolutionFile.Write(result, model, "m", PathOf("m.json"));
        return JsonElement.Parse(File.ReadAllText(PathOf("m.json")));
    }
}
