using System.Diagnostics;
using Bilevel.Cli;
using Bilevel.Cli.Batches;
using Bilevel.Tests.Formats;

namespace Bilevel.Tests.Cli.Batches;

public class BatchTests : Scratch
{
    private string Out => PathOf("out");

    private static string Text(int optimum) =>
        $"leader\n var x in [0, {optimum}]\n maximize y\nfollower\n var y\n minimize y\n y >= x\n";

    [UnixFact]
    public void Each_model_gets_its_own_result_whatever_its_name_or_its_neighbours()
    {
        Directory.CreateDirectory(PathOf("in/deeper"));
        Save("in/=a 'b' \"c\" $HOME.blp", Text(1));
        Save("in/same.blp", Text(2));
        Save("in/deeper/same.blp", Text(3));
        Save("in/bad.blp", "leader\n minimize <b>");
        ModelFile.Write(ModelFile.Parse(Text(4)), PathOf("in/matrix.mps.gz"));

        ChildProcess run = ToolProcess.Run(["batch", PathOf("in"), PathOf("in/same.blp"), PathOf("in/matrix.aux"), "--out", Out]);
        Assert.Equal(2, run.ExitCode);
        Assert.StartsWith("5 models: 4 optimal, 1 error.", run.Output);
        Assert.Collection(
            File.ReadAllLines(PathOf("out/summary.csv")).Skip(1),
            line => Assert.StartsWith("\"'=a 'b' \"\"c\"\" $HOME.blp\",\"optimal\",1,", line),
            line => Assert.Matches("^\"bad.blp\",\"error\",,.*bad.blp:2", line),
            line => Assert.StartsWith("\"deeper/same.blp\",\"optimal\",3,", line),
            line => Assert.StartsWith("\"matrix.mps.gz\",\"optimal\",4,", line),
            line => Assert.StartsWith("\"same.blp\",\"optimal\",2,", line));
        Assert.DoesNotContain("<b>", File.ReadAllText(PathOf("out/summary.html")));
        string saved = Path.Join(Out, new BatchFolder(Out, []).ResultOf(new(PathOf("in/same.blp"))));
        Assert.Equal(0, ToolProcess.RunHere("check", PathOf("in/same.blp"), "--solution", saved).ExitCode);
    }

    [Fact]
    public void Killed_batch_keeps_its_results_and_resumes()
    {
        string[] models = [.. Enumerable.Range(1, 3).Select(index => Save($"{index}.blp", Text(index)))];
        string[] command = ["batch", .. models, "--out", Out, "--jobs", "1"];
        using (Process batch = ToolProcess.Start(command))
        {
            Assert.StartsWith("[1/3] optimal", batch.StandardError.ReadLine());
            batch.Kill(entireProcessTree: true);
            batch.WaitForExit();
        }

        string first = Path.Join(Out, new BatchFolder(Out, []).ResultOf(new(models[0])));
        string before = File.ReadAllText(first);
        ChildProcess again = ToolProcess.Run(command);
        Assert.Equal(0, again.ExitCode);
        Assert.Contains("of 3 results are saved already", again.Errors);
        Assert.Equal(before, File.ReadAllText(first));
    }

    [Fact]
    public void Model_that_runs_out_of_memory_costs_no_other_result()
    {
        Save("huge.blp", "leader\n" + string.Concat(Enumerable.Range(0, 400_000).Select(index => $"var x{index}\n")));
        Save("small.blp", Text(1));
        ChildProcess run =
            ToolProcess.Run(["batch", Folder, "--out", Out, "--jobs", "1"], ("DOTNET_GCHeapHardLimit", "0x2000000"));
        Assert.Equal(1, run.ExitCode);
        Assert.StartsWith("2 models: 1 crashed, 1 optimal.", run.Output);
    }

    [Fact]
    public void Saved_result_counts_only_for_the_same_model_aux_file_and_options()
    {
        BatchItem model = new(PathOf("model.mps"));
        ModelFile.Write(ModelFile.Parse(Text(1)), model.Model);
        var batch = new BatchFolder(Out, ["--gap=0.1"]);
        batch.Create();
        foreach (string file in new[] { model.Model, PathOf("model.aux") })
        {
            batch.SaveFailure(model, batch.Stamp(model), Outcome.Error, "Refused.");
            Assert.False(batch.IsOpen(model));
            Assert.True((batch with { Options = [] }).IsOpen(model));
            File.AppendAllText(file, "\n");
            Assert.True(batch.IsOpen(model));
        }

        batch.SaveFailure(model, batch.Stamp(model), Outcome.Crashed, "Killed.");
        Assert.True(batch.IsOpen(model));
        File.WriteAllText(Path.Join(Out, batch.ResultOf(model)), "{\"sta");
        Assert.Equal(Outcome.Pending, batch.Find(model).Status);
    }

    [Fact]
    public void Options_reach_each_solve()
    {
        ChildProcess run =
            ToolProcess.Run(["batch", Save("a.blp", Text(1)), "--out", Out, "--big-m", "1e3", "--method", "big-m", "--quiet"]);
        Assert.Equal((1, ""), (run.ExitCode, run.Errors));
        Assert.StartsWith("1 model: 1 unproven.", run.Output);
    }

    [Theory]
    [InlineData("needs its M", "--method", "big-m")]
    [InlineData("belongs to --slurm", "--partition", "long")]
    [InlineData("give --tasks", "--slurm", "--jobs", "2")]
    [InlineData("no batch of format 1")]
    public void What_cannot_work_is_refused_before_any_solve(string words, params string[] options)
    {
        Save("batch.json", "{\"version\": 2}");
        ChildProcess run = ToolProcess.RunHere(["batch", Save("a.blp", Text(1)), "--out", Folder, .. options]);
        Assert.Equal(2, run.ExitCode);
        Assert.Contains(words, run.Errors);
    }
}
