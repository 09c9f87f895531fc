using System.Text.RegularExpressions;
using Bilevel.Tests.Cli;

namespace Bilevel.Tests.Docs;

/// <summary>Runs the commands of each <c>console</c> block, in which "..." stands for any output.</summary>
public class ConsoleBlockTests : InExamplesFolder
{
    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/command-line.md")]
    [InlineData("docs/integer-followers.md")]
    [InlineData("docs/examples/attack.md")]
    [InlineData("docs/examples/hydro.md")]
    [InlineData("docs/examples/storage.md")]
    [InlineData("docs/examples/tariff.md")]
    [InlineData("docs/examples/tolls.md")]
    [InlineData("docs/examples/transmission.md")]
    public void Each_command_prints_what_the_page_shows(string page)
    {
        string[] steps = Regex.Split(string.Concat(Page.Blocks(page)["console"]), @"^\$ ", RegexOptions.Multiline)[1..];
        Assert.NotEmpty(steps);
        foreach (string[] step in steps.Select(step => step.Split('\n', 2)))
        {
            string pattern = $"^{string.Join(".*", step[1].Trim().Split("...").Select(Regex.Escape))}$";
            Assert.Matches(new Regex(pattern, RegexOptions.Singleline), Run(step[0]).ReplaceLineEndings("\n").Trim());
        }
    }

    [Fact]
    public void The_way_from_a_spreadsheet_to_a_chart_works()
    {
        ILookup<string, string> blocks = Page.Blocks("docs/indexing.md");
        File.WriteAllText("hours.csv", blocks["csv"].First());
        File.WriteAllText("plants.csv", blocks["csv"].Last());
        File.WriteAllText("day.blp", blocks["blp"].Single());
        Each_command_prints_what_the_page_shows("docs/indexing.md");
        Assert.Contains("dual(balance) by hour", File.ReadAllText("day.html"));
        Assert.Contains("\"18:00\",150", File.ReadAllText("results/balance.csv"));

        File.WriteAllText("day.blp", blocks["blp"].Single().Replace("<= offer", "<= ofer"));
        Assert.Contains(blocks["text"].Single().Trim(), Run("bilevel solve day.blp"));
    }

    [Fact]
    public void Each_extension_solves_its_example()
    {
        foreach (string model in Page.Blocks("docs/extensions.md")["blp"])
        {
            File.WriteAllText(Regex.Match(model, @"^# (\S+)").Groups[1].Value.TrimEnd(':'), model);
        }

        Each_command_prints_what_the_page_shows("docs/extensions.md");
    }

    [Fact]
    public void The_readmes_model_is_the_example_that_it_solves() =>
        Assert.Equal(File.ReadAllText("examples/offer.blp"), Assert.Single(Page.Blocks("README.md")["blp"]));

    [Fact]
    public void Every_link_of_the_manual_leads_somewhere()
    {
        string[] pages =
        [
            Repository.PathOf("README.md"),
            Repository.PathOf("CONTRIBUTING.md"),
            .. Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories),
        ];
        Assert.Empty(
            from page in pages
            from Match link in Regex.Matches(File.ReadAllText(page), @"\]\((?!http)([^)#]*)#?([^)]*)\)")
            let target = link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value)
            where !Path.Exists(target) || (link.Groups[2].Length > 0 && !Anchors(target).Contains(link.Groups[2].Value))
            select $"{Path.GetFileName(page)}: {link.Value}");

        static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
            .Select(line => Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
    }

    private static string Run(string command)
    {
        if (Regex.Match(command, "^echo '(.*)' >>? (.*)$") is { Success: true } echo)
        {
            File.AppendAllLines(echo.Groups[2].Value, [echo.Groups[1].Value]);
            return "";
        }

        Assert.StartsWith("bilevel ", command, StringComparison.Ordinal);
        var (_, output, errors) = ToolProcess.RunHere(command.Split(' ')[1..]);
        return output + errors;
    }
}
