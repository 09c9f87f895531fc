using System.CommandLine;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Paper;

namespace Bilevel.Bench.Tests.Paper;

public sealed class PaperCommandTests : IDisposable
{
    private readonly string root = Directory.CreateTempSubdirectory("bilevel-paper-").FullName;

    public void Dispose() => Directory.Delete(root, recursive: true);

    [Fact]
    public async Task Page_is_filled_then_resumed_unchanged_and_left_alone_on_a_contradiction()
    {
        string page = Copy("docs", "paper.md");
        Copy("examples", "*.blp");

        Assert.Equal(0, await RunTiny());
        string text = File.ReadAllText(page);
        Assert.Contains("of 4 instances, with 0.05 s for each", text);
        Assert.Contains("| candler | -29.2 | 5 | -23 | -23 |", text);
        Assert.Equal(4, Directory.GetFiles(Path.Combine(root, "docs", "figures"), "*.svg").Length);

        Assert.Equal(0, await RunTiny());
        Assert.Equal(text, File.ReadAllText(page));

        new ResultStore<Run>(Path.Combine(root, "runs")).Save("big-m case1-1 0.05s", new(Status.Infeasible, null, null, 1, 1));
        new ResultStore<Run>(Path.Combine(root, "runs")).Save("classic case1-1 0.05s", new(Status.Limit, 1e6, null, 1, 1));
        Assert.Equal(1, await RunTiny());
        Assert.Equal(text, File.ReadAllText(page));
        Assert.Equal(0, await RunTiny("--redo", "big-m"));
    }

    private Task<int> RunTiny(params string[] more) => new RootCommand { new PaperCommand() }.Parse(
    [
        "paper", "--root", root, "--out", Path.Combine(root, "runs"), .. more,
        .. from part in (string[])["default", "classic", "shortened", "big-m"]
           from word in (string[])[$"--{part}-sample", "1", $"--{part}-limit", "0.05"]
           select word,
    ]).InvokeAsync();

    private string Copy(string folder, string pattern)
    {
        Directory.CreateDirectory(Path.Combine(root, folder));
        foreach (string file in Directory.GetFiles(Checkout.PathOf(folder), pattern))
        {
            File.Copy(file, Path.Combine(root, folder, Path.GetFileName(file)));
        }

        return Path.Combine(root, folder, pattern);
    }
}
