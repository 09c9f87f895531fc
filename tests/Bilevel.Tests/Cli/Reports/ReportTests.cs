using System.Net;
using System.Security.Cryptography;
using System.Text;
using Bilevel.Reports;
using Bilevel.Tests.Formats;
using Bilevel.Tests.Oracle;

namespace Bilevel.Tests.Cli.Reports;

public class ReportTests : Scratch
{
    private const string Follower = "follower\n var y\n minimize y\n floor: y >= x\n";

    [Theory]
    [InlineData(
        "maximize y - 2 x\n y <= 5", "<dt>Relaxation</dt><dd>5</dd>", "<dt>Cost</dt><dd>5</dd>", "<td>at lower</td><td>1</td>")]
    [InlineData("maximize y", "only the followers' self-interest holds it back", "id=\"plane\"", "id=\"convergence\"")]
    [InlineData("minimize x\n y >= 2", "badge infeasible", "self-interest that leaves the leader none")]
    [InlineData("minimize x\n y <= -2", "badge infeasible", "is not the cause", "No point meets all rows.")]
    [InlineData("var z\n minimize z", "badge unbounded", "unbounded either way")]
    [InlineData("maximize dual(floor) + x", "badge optimal", "there is none to compare")]
    public void Page_says_what_was_proved_and_what_it_costs(string leader, params string[] phrases)
    {
        string page = WebUtility.HtmlDecode(PageOf(Save("a.blp", $"leader\n var x in [0, 1]\n {leader}\n{Follower}")));
        Assert.All(phrases, phrase => Assert.Contains(phrase, page));
    }

    [Fact]
    public void A_page_allows_its_own_script()
    {
        string page = Page.Of("title", Html.Empty, hasLongLists: true);
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(page.Split("<script>")[1].Split("</script>")[0]));
        Assert.Contains($"'sha256-{Convert.ToBase64String(hash)}'", WebUtility.HtmlDecode(page));
    }

    [Theory]
    [InlineData("limit", "--time-limit", "0")]
    [InlineData("unproven", "--method", "big-m", "--big-m", "1000")]
    public void Page_of_an_open_result_claims_no_optimum(string status, params string[] options)
    {
        string page = PageOf(Repository.PathOf("examples/bard1.blp"), options);
        Assert.Contains($"badge {status}", page);
        Assert.DoesNotContain("No such point is better", page);
        Assert.DoesNotContain(">optimum<", page, StringComparison.OrdinalIgnoreCase);
    }

    [Theory]
    [MemberData(nameof(Traps.Names), MemberType = typeof(Traps))]
    public void Trap_gets_a_page_with_no_number_missing(string name)
    {
        ModelFile.Write(Traps.Named(name).Model, PathOf("trap.blp"));
        Assert.DoesNotMatch("NaN|Infinity|OxyPlot exception", PageOf(PathOf("trap.blp")));
    }

    [Fact]
    public void Page_of_a_large_model_stays_small()
    {
        string followers = string.Concat(
            Enumerable.Range(0, 150).Select(index => $"follower f{index}\n var y{index} >= 1\n minimize y{index}\n"));
        string variables = string.Join(", ", Enumerable.Range(0, 2000).Select(index => $"x{index}"));
        string page = PageOf(Save("a.blp", $"leader\n var {variables} in [0, 1]\n maximize x1999\n{followers}"));
        Assert.Contains("<td>x1999</td>", page);
        Assert.DoesNotContain("<td>x1998</td>", page);
        Assert.Contains("\nx1998\t0\t0\t1\tat lower\n", page);
        Assert.Contains("The other 51 followers", page);
    }

    [Fact]
    public void Report_may_not_replace_the_model() =>
        Assert.Equal(2, ToolProcess.RunHere("solve", Save("a.blp", "leader"), "--report", PathOf("a.blp")).ExitCode);

    private string PageOf(string model, params string[] options)
    {
        Assert.InRange(ToolProcess.RunHere(["solve", model, "--report", PathOf("page.html"), .. options]).ExitCode, 0, 1);
        return File.ReadAllText(PathOf("page.html"));
    }
}
