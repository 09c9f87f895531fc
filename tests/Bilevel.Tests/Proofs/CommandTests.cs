using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static Bilevel.Tests.Cli.ToolProcess;

namespace Bilevel.Tests.Proofs;

public class CommandTests : Certifying
{
    private string Sevenths =>
        Save("a.blp", "leader\n var x in [0, 39]\n maximize y\nfollower\n var y\n maximize y\n 7 y <= x\n");

    [Fact]
    public void Exact_optimum_is_printed_and_its_proof_is_accepted()
    {
        Assert.Contains("5.571428571 = 39/7", RunHere("solve", Sevenths, "--certificate", Certificate).Output);
        JsonNode json = JsonNode.Parse(RunHere("solve", Sevenths, "--certificate", Certificate, "--json").Output);
        Assert.Equal(
            (true, "39/7", "39/7"), ((bool)json["certified"], (string)json["exactObjective"], (string)json["exactBound"]));

        var check = RunHere("check", Sevenths, "--certificate", Certificate);
        Assert.Equal(
            (0, "Accepted. The point is exactly optimal, with the objective 39/7."), (check.ExitCode, check.Output.TrimEnd()));
    }

    [Theory]
    [InlineData("^$", "", "optimal", "39/7", "39/7")]
    [InlineData("(?s)^bound .*", "end\n", "point", "39/7", null)]
    [InlineData("^point .*\n", "", "bound", null, "39/7")]
    [InlineData("^bound .*", "bound 6", "within-gap", "39/7", "6")]
    [InlineData("^bound .*", "bound 5", "rejected", null, null)]
    public void Json_says_how_much_a_certificate_proves(
        string lines, string replacement, string finding, string? objective, string? bound)
    {
        Save("proof.cert", Regex.Replace(TextFor(Read(Sevenths)), lines, replacement, RegexOptions.Multiline));
        Assert.Equal((finding, objective, bound), CheckAsJson(Sevenths, "--certificate", Certificate));
    }

    [Theory]
    [InlineData("infeasible")]
    [InlineData("unbounded")]
    public void Json_has_no_numbers_for_a_model_without_an_optimum(string name)
    {
        string stem = Repository.PathOf($"tests/Bilevel.Tests/Proofs/Version1/{name}");
        Assert.Equal((name, null, null), CheckAsJson($"{stem}.blp", "--certificate", $"{stem}.cert"));
    }

    [Theory]
    [InlineData("x = 7\ny = 1", "point")]
    [InlineData("x = 7\ny = 0", "rejected")]
    public void Json_never_calls_a_checked_point_optimal(string point, string finding) =>
        Assert.Equal((finding, null, null), CheckAsJson(Sevenths, "--solution", Save("point.txt", point)));

    [Fact]
    public void Rejected_proof_exits_with_1_and_an_unreadable_one_with_2()
    {
        Assert.Equal(2, RunHere("check", Sevenths, "--certificate", Certificate).ExitCode);
        RunHere("solve", Sevenths, "--certificate", Certificate);
        Assert.Equal(1, RunHere("check", Repository.PathOf("examples/bard1.blp"), "--certificate", Certificate).ExitCode);
        Assert.Equal(2, RunHere("check", Sevenths, "--certificate", Certificate, "--solution", Certificate).ExitCode);
    }

    [Fact]
    public void Solve_that_writes_no_certificate_says_so_and_fails()
    {
        var solve = RunHere("solve", Sevenths, "--certificate", Certificate, "--time-limit", "0");
        Assert.Equal(1, solve.ExitCode);
        Assert.Contains("No certificate was written", solve.Errors);
    }

    [Fact]
    public void Certificate_does_not_overwrite_the_model() =>
        Assert.Equal(2, RunHere("solve", Sevenths, "--certificate", Sevenths).ExitCode);

    [Fact]
    public void Split_search_refuses_a_certificate() => Assert.Contains(
        "no certificate", Assert.Throws<ModelException>(() => SplitSolver.Split(Endless(), PathOf("parts"), 4, Exactly)).Message);

    private static (string, string?, string?) CheckAsJson(params string[] args)
    {
        var (exitCode, output, _) = RunHere(["check", .. args, "--json"]);
        JsonNode json = JsonNode.Parse(output);
        Assert.Equal((string)json["finding"] == "rejected" ? (1, false) : (0, true), (exitCode, (bool)json["accepted"]));
        Assert.NotEmpty((string)json["message"]);
        return ((string)json["finding"], (string)json["exactObjective"], (string)json["exactBound"]);
    }
}
