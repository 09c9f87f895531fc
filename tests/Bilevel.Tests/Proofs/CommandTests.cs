using System.Text.Json.Nodes;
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
}
