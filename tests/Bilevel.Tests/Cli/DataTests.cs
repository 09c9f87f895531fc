using System.Text.RegularExpressions;
using Bilevel.Tests.Formats;
using static Bilevel.Tests.Cli.ToolProcess;

namespace Bilevel.Tests.Cli;

/// <summary>Params and tables on the command line.</summary>
public class DataTests : Scratch
{
    private readonly string model;

    public DataTests()
    {
        Save("sizes.csv", "hour,size\n1,2\n2,3\n");
        model = Save("m.blp", """
            param scale = 1
            table sizes[hour] from "sizes.csv"
            leader
              var x[t in sizes] in [0, scale * sizes.size[t]]
              maximize sum(y[t] for t in sizes)
            follower
              var y[t in sizes]
              maximize sum(y[t] for t in sizes)
              cap[t in sizes]: y[t] <= x[t]
            """);
    }

    [Fact]
    public void Set_and_data_change_the_answer_and_the_tables()
    {
        string other = Save("other.csv", "hour,size\n7,10\n");
        Assert.Contains("Objective  25", RunHere(
            "solve", model, "--set", "scale=2.5", "--data", $"sizes={other}", "--tables", PathOf("out")).Output);
        Assert.Equal("\"hour\",\"value\"\r\n7,25\r\n", File.ReadAllText(PathOf("out/y.csv")));
        Assert.Equal("\"hour\",\"dual\"\r\n7,1\r\n", File.ReadAllText(PathOf("out/cap.csv")));
    }

    [Theory]
    [InlineData("--set takes NAME=VALUE", "--set", "scale")]
    [InlineData("names 'scale' twice", "--set", "scale=1", "--set", "scale=2")]
    [InlineData("no table 'size' to replace. Did you mean 'sizes'?", "--data", "size=a.csv")]
    [InlineData("There is no such file", "--data", "sizes=nowhere.csv")]
    public void A_wrong_replacement_is_refused(string words, params string[] options)
    {
        var (exitCode, _, errors) = RunHere(["solve", model, .. options]);
        Assert.Equal(2, exitCode);
        Assert.Contains(words, errors);
    }

    [Fact]
    public void No_output_replaces_a_table() =>
        Assert.Equal(2, RunHere("solve", model, "--report", PathOf("sizes.csv")).ExitCode);

    [Fact]
    public void A_certificate_and_a_split_folder_notice_other_data()
    {
        RunHere("solve", model, "--certificate", PathOf("proof"), "--set", "scale=2");
        Assert.Equal(0, RunHere("check", model, "--certificate", PathOf("proof"), "--set", "scale=2").ExitCode);
        Assert.Contains("another model", RunHere("check", model, "--certificate", PathOf("proof")).Output);

        SplitSolver.Split(ModelFile.Read(model), PathOf("parts"), 2);
        Save("sizes.csv", "hour,size\n1,2\n2,4\n");
        AssertRefused(null, "another model", () => SplitSolver.Split(ModelFile.Read(model), PathOf("parts"), 2));
    }

    [Fact]
    public void A_sweep_is_plotted_and_solved_again_only_when_its_table_changes()
    {
        string[] batch = ["batch", model, "--out", PathOf("out"), "--sweep", "scale=0.1..0.2:0.1,2"];
        Assert.StartsWith("3 solves: 3 optimal.", Run(batch).Output);
        Assert.Equal(["0.5 0.1", "1 0.2", "10 2"], Optima());
        Assert.Contains("id=\"sweep\"", File.ReadAllText(PathOf("out/summary.html")));
        Assert.Contains("3 of 3 results are saved already", Run(batch).Errors);

        Save("sizes.csv", "hour,size\n1,10\n");
        Assert.DoesNotContain("saved already", Run(batch).Errors);
        Assert.Equal(["1 0.1", "2 0.2", "20 2"], Optima());

        IEnumerable<string> Optima() =>
            File.ReadLines(PathOf("out/summary.csv")).Skip(1).Select(line => line.Split(','))
                .Select(cells => $"{cells[2]} {cells[^1]}");
    }

    [Theory]
    [InlineData("scale=3..1")]
    [InlineData("scale=1..2:0")]
    [InlineData("scale=1,,2")]
    [InlineData("scale=1..1000000")]
    public void A_wrong_sweep_is_refused(string sweep) =>
        Assert.StartsWith("error: --sweep takes", RunHere("batch", model, "--out", PathOf("out"), "--sweep", sweep).Errors);

    [Fact]
    public void A_long_table_is_cut_on_the_console_and_whole_in_the_report()
    {
        Save("sizes.csv", "hour,size\n" + string.Concat(Enumerable.Range(1, 3000).Select(hour => $"{hour},{hour}\n")));
        string output = RunHere("solve", model, "--report", PathOf("page.html")).Output;
        Assert.Contains("2976 more lines", output);
        Assert.InRange(output.Split('\n').Length, 50, 80);
        Assert.Equal(3000, Regex.Count(File.ReadAllText(PathOf("page.html")), @"\by\[\d+\]"));
    }
}
