using System.Globalization;

namespace Bilevel.Tests.Docs;

/// <summary>The code of docs/library.md, word for word, with the output that the page shows.</summary>
public class LibraryPageTests : InExamplesFolder
{
    private const string PagePath = "docs/library.md";

    private static readonly Action[] Examples = [Stating, Prices, Limits, Files];

    [Fact]
    public void Each_block_stands_in_this_file()
    {
        string source = Unindented(File.ReadAllText(Repository.PathOf("tests/Bilevel.Tests/Docs/LibraryPageTests.cs")));
        string[] blocks = [.. Page.Blocks(PagePath)["csharp"]];
        Assert.Equal(Examples.Length, blocks.Length);
        Assert.All(blocks, block => Assert.Contains(Unindented(block), source, StringComparison.Ordinal));

        static string Unindented(string code) => string.Join('\n', code.Split('\n').Select(line => line.Trim()));
    }

    [Fact]
    public void Each_block_prints_what_the_page_shows() => Assert.Equal(Page.Blocks(PagePath)["text"], Examples.Select(OutputOf));

    [Fact]
    public void The_readmes_block_prints_what_it_says()
    {
        string block = Assert.Single(Page.Blocks("README.md")["csharp"]);
        string source = File.ReadAllText(Repository.PathOf("tests/Bilevel.Tests/Docs/LibraryPageTests.cs"));
        Assert.All(block.Split('\n'), line => Assert.Contains(line, source));
        Assert.EndsWith($"// {OutputOf(Readme)}", block);

        static void Readme()
        {
            Result result = Solver.Solve(ModelFile.Read("examples/offer.blp"));
            Console.WriteLine($"{result.Status} {result.Objective}");  // Optimal 3600
        }
    }

    private static string OutputOf(Action example)
    {
        var (console, culture) = (Console.Out, CultureInfo.CurrentCulture);
        using var output = new StringWriter { NewLine = "\n" };
        try
        {
            Console.SetOut(output);
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            example();
            return output.ToString();
        }
        finally
        {
            Console.SetOut(console);
            CultureInfo.CurrentCulture = culture;
        }
    }

    private static void Stating()
    {
        var model = new Model();
        Variable x = model.Leader.AddVariable("x", lower: 0, upper: 1);
        Level follower = model.AddFollower();
        Variable y = follower.AddVariable("y", lower: 0);

        model.Leader.Minimize(0.01 * x - y);
        follower.Minimize(y);
        Row push = follower.AddRow("push", x - 0.01 * y <= 0.5);
        follower.AddRow(x + y >= 1);

        Result result = Solver.Solve(model);
        if (result.Solution is Solution point)
        {
            Console.WriteLine($"{result.Status}: {point.Objective:F2} at y = {point[y]:F0}, dual {point[push.Dual]:F0}");
        }
    }

    private static void Prices()
    {
        var model = new Model();
        Variable offer = model.Leader.AddVariable("offer", 0, 80);
        Level market = model.AddFollower("market");
        Variable sold = market.AddVariable("sold", lower: 0);
        Variable coal = market.AddVariable("coal", 0, 60);
        Variable gas = market.AddVariable("gas", 0, 60);

        market.Minimize(30 * coal + 90 * gas);
        Row demand = market.AddRow("demand", sold + coal + gas == 100);
        market.AddRow(sold <= offer);
        model.Leader.Maximize(demand.Dual * sold);

        Solution best = Solver.Solve(model).Solution!;
        Console.WriteLine($"Sell {best[sold]:F0} at {best[demand.Dual]:F0}");
    }

    private static void Limits()
    {
        Model model = RandomFamily.OfCase(2, seed: 7);
        var bounds = new List<double?>();
        var options = new SolveOptions
        {
            TimeLimit = TimeSpan.FromMinutes(10),
            Gap = 1e-4,
            Threads = 2,
            OnProgress = progress => bounds.Add(progress.Bound),
        };

        using var cancellation = new CancellationTokenSource();
        Result result = Solver.Solve(model, options, cancellation.Token);
        Console.WriteLine($"{result.Status}, gap at most 1e-4: {result.Gap <= 1e-4}, reports: {bounds.Count > 0}");
    }

    private static void Files()
    {
        Model model = ModelFile.Read("examples/bard1.blp");
        Result result = Solver.Solve(model, new SolveOptions { Certificate = "bard1.proof" });
        Console.WriteLine($"{result.ExactObjective}, accepted: {Check.Certificate(model, "bard1.proof").IsAccepted}");

        SolutionFile.Write(result, model, "bard1", "bard1.json");
        Console.WriteLine(Check.Point(model, SolutionFile.Read("bard1.json")).Message);

        try
        {
            ModelFile.Parse("leader\n  var offer\n  maximize ofer");
        }
        catch (ModelException error)
        {
            Console.WriteLine($"Line {error.Line}");
        }
    }
}
