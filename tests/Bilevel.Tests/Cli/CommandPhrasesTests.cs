using Bilevel.Cli;
using Bilevel.Tests.Docs;
using static Bilevel.Tests.Cli.ToolProcess;

namespace Bilevel.Tests.Cli;

public class CommandPhrasesTests : InExamplesFolder
{
    [Theory]
    [InlineData("--method big-m", "Give it with --big-m (SolveOptions.BigM).")]
    [InlineData("--big-m 5", "Add --method big-m, or leave out --big-m.")]
    [InlineData("--method big-m --big-m 5 --start start.txt", "Leave out --start.")]
    [InlineData("--seed 1", "Add --method classic, or leave them out.")]
    [InlineData("--method classic --certificate a.cert", "Leave out --method, or leave out --certificate.")]
    [InlineData("--solution examples/example.blp", "This file is already in use by the command. Choose another name.")]
    public void The_command_names_its_flags(string options, string ending)
    {
        File.WriteAllText("start.txt", "x = 1");
        Assert.EndsWith(ending, RunHere(["solve", "examples/example.blp", .. options.Split(' ')]).Errors.TrimEnd());
    }

    [Fact]
    public void Refused_models_and_certificates_name_flags_too()
    {
        File.WriteAllText("whole.blp", "leader\nminimize dual(r)\nfollower\nvar n binary\nr: n <= 1");
        Assert.Contains("Pass --relax follower", RunHere("solve", "whole.blp").Errors);
        RunHere("batch", "whole.blp", "--out", "results");
        Assert.Contains("Pass --relax follower", File.ReadAllText("results/summary.csv"));

        RunHere("convert", "examples/example.blp", "alone.mps");
        File.Delete("alone.aux");
        Assert.Contains("name it with --aux.", RunHere("solve", "alone.mps").Errors);

        RunHere("solve", "examples/example.blp", "--certificate", "a.cert");
        Assert.Contains("another --relax.", RunHere("check", "examples/bard1.blp", "--certificate", "a.cert").Output);
        Assert.Contains("another --relax.", RunHere("check", "examples/bard1.blp", "--certificate", "a.cert", "--json").Output);
    }

    [Theory]
    [InlineData(Method.Classic, null, "Leave out --method.")]
    [InlineData(Method.Dbd, "a.cert", "Leave out --certificate or --slurm.")]
    public void The_remedies_of_a_split_search_are_reworded(Method method, string? certificate, string remedy)
    {
        var options = new SolveOptions { Method = method, Certificate = certificate };
        var fault = Assert.Throws<ModelException>(() => SplitSolver.Split(Repository.Example("example"), "parts", 2, options));
        Assert.Equal(remedy, CommandPhrases.Reword(fault.Remedy));
    }
}
