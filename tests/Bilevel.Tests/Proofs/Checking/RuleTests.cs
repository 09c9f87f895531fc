using Bilevel.Proofs.Checking;

namespace Bilevel.Tests.Proofs.Checking;

public class RuleTests : Certifying
{
    // Quantities: 0 x, 1 b, 2 y, 3 the row, 8 and 10 the multipliers of y and of the row, 12 the objective. Pairs: 4 and 6.
    private const string Plain = """
        leader
          var x integer >= 0
          var b binary
          maximize y
        follower
          var y >= 0
          minimize y
          y - x >= 0
        """;

    [Theory]
    [InlineData("point 1 0 1 2 1 10 1|ray 0 2 2 2 10 1", "unbounded")]
    [InlineData("point 1 0 1 2 1 10 1", "No bound is given")]
    public void Sound_lines_are_accepted(string lines, string words)
    {
        Verdict verdict = CheckLines(Plain, lines);
        Assert.True(verdict.IsAccepted, verdict.Message);
        Assert.Contains(words, verdict.Message);
    }

    [Theory]
    [InlineData("point 1 2 1 10 1", "Neither side of pair 6")]
    [InlineData("point 1 0 1 2 1", "Neither side of pair 4")]
    [InlineData("point 1 0 1 2 1 10 2", "Quantity 8 is -1")]
    [InlineData("point 1/2 0 1/2 2 1/2 10 1", "not whole")]
    [InlineData("point 0 3 0", "A row is given a value")]
    [InlineData("point 0|ray 0 1 2 1 10 1", "moves towards a bound")]
    [InlineData("point 0 10 1|ray 10 1", "does not improve")]
    [InlineData("point 0 10 1|ray 0 1/2 2 1/2 10 1", "not whole")]
    [InlineData("point 0 10 1|ray 2 1 10 1", "Neither side of pair 6")]
    [InlineData("ray 0 1", "needs a point")]
    [InlineData("infeasible", "a case is missing")]
    [InlineData("infeasible|cross 1 :", "No bounds cross")]
    [InlineData("infeasible|cross 1 0>=1 0<=1 :", "No bounds cross")]
    [InlineData("infeasible|cross 1 2<=-1 :", "no integer variable")]
    [InlineData("infeasible|cross 1 p5 :", "no pair 5")]
    [InlineData("infeasible|cross 1 0<=-1 :|cross 1 0<=-1 :", "has this number")]
    [InlineData("infeasible|cross 1 0<=-1 :|chain 2 : 1", "a case is missing")]
    [InlineData("infeasible|cross 1 0>=2 0<=1 :|chain 2 : 1 1", "more than one premise")]
    [InlineData("infeasible|chain 1 : 1", "No earlier line")]
    [InlineData("infeasible|sum 1 : 0", "do not reach")]
    [InlineData("bound 0|sum 1 : 0 12 1", "do not reach")]
    [InlineData("bound 0|sum 1 : 0 12 -1", "bound that is absent")]
    [InlineData("bound 0|sum 1 : 0 2 1", "Only rows")]
    [InlineData("bound 0|sum 1 : 0 13 1", "no quantity 13")]
    [InlineData("bound 0|sum 1 : 0 -1 1", "index is malformed")]
    [InlineData("bound 0|sum 1 : 0 99999999999 1", "index is malformed")]
    [InlineData("bound 0|sum 1 p4 : 0 12 -1|bound -1", "out of order")]
    [InlineData("bound 1/0", "denominator")]
    [InlineData("bound 1e999999999", "number is malformed")]
    [InlineData("bound 0 0", "goes on too long")]
    [InlineData("bound \u001b[2J", "not printable")]
    [InlineData("sum 1 : 0", "needs a claim")]
    [InlineData("product 0 2", "needs a binary")]
    [InlineData("product 1 3", "needs a binary")]
    [InlineData("linear 12", "linear already")]
    [InlineData("product 1 2", "Nothing is claimed")]
    [InlineData("point 0|end", "out of order")]
    [InlineData("assume 1", "no such rule")]
    public void Unsound_lines_are_rejected(string lines, string words) => AssertRejected(CheckLines(Plain, lines), words);

    [Theory]
    [InlineData("point 0", "no linear form")]
    [InlineData("linear 12", "does not cancel")]
    [InlineData("linear 12 1*2 -1", "not that of an equality")]
    [InlineData("product 1 2|linear 12|point 5 13 5", "Quantity 14")]
    [InlineData("product 1 2|linear 12|point 1 0 1 2 1 10 1 13 1", "Neither side of pair 8")]
    public void Unsound_products_are_rejected(string lines, string words) =>
        AssertRejected(CheckLines(Plain.Replace("maximize y", "maximize b * y"), lines), words);

    [Fact]
    public void Number_of_absurd_length_is_rejected_unread() =>
        AssertRejected(CheckLines(Plain, "bound " + new string('9', 2_000_000)), "million");

    [Theory]
    [InlineData("bilevel-certificate 2\n", "Only version 1")]
    [InlineData("bilevel-certificate 1\npoint 0\nend\n", "names the model")]
    [InlineData("leader\n", "no certificate")]
    public void Other_files_are_rejected(string text, string words) => AssertRejected(CheckText(Blp(Plain), text), words);

    [Fact]
    public void Damaged_packing_is_rejected() =>
        AssertRejected(Check.Certificate(Blp(Plain), Save("proof.gz", "not packed at all")), "damaged");

    [Fact]
    public void Unreadable_path_is_bad_input_and_no_verdict()
    {
        AssertRefused(null, "no such file", () => Check.Certificate(Blp(Plain), PathOf("absent.cert")));
        AssertRefused(null, "folder", () => Check.Certificate(Blp(Plain), Folder));
    }

    [Fact]
    public void Check_can_be_interrupted()
    {
        Model model = Repository.Example("bard1");
        TextFor(model);
        Assert.Throws<OperationCanceledException>(
            () => Check.Certificate(model, Certificate, Relaxation.None, new(canceled: true)));
    }

    [Theory]
    [InlineData("market", "exactly optimal")]
    [InlineData("unbounded", "unbounded")]
    [InlineData("infeasible", "infeasible")]
    public void Stored_certificate_of_version_1_stays_accepted(string name, string words)
    {
        string stem = Repository.PathOf($"tests/Bilevel.Tests/Proofs/Version1/{name}");
        Verdict verdict = Check.Certificate(ModelFile.Read(stem + ".blp"), stem + ".cert");
        Assert.True(verdict.IsAccepted, verdict.Message);
        Assert.Contains(words, verdict.Message);
    }

    [Fact]
    public void Example_in_the_manual_is_accepted()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/certificates.md"));
        string text =
            page.Split("```")[1..].Single(block => block.StartsWith("\nbilevel-certificate", StringComparison.Ordinal))[1..];
        Assert.Contains("exactly optimal", CheckText(Repository.Example("example"), text).Message);
    }

    [Fact]
    public void Checker_uses_the_model_alone()
    {
        string[] lines = [.. Directory.GetFiles(Repository.PathOf("src/Bilevel/Proofs/Checking")).SelectMany(File.ReadLines)];
        string[] used = [.. lines.Where(line => line.StartsWith("using Bilevel", StringComparison.Ordinal)).Distinct()];
        Assert.Equal(["using Bilevel.Modeling;"], used);
    }

    private static void AssertRejected(Verdict verdict, string words)
    {
        Assert.False(verdict.IsAccepted);
        Assert.Contains(words, verdict.Message);
    }

    private Verdict CheckLines(string blp, string lines)
    {
        Model model = Blp(blp);
        return CheckText(
            model, $"bilevel-certificate 1|model {Fingerprint.Of(model, Relaxation.None)}|{lines}|end|".Replace('|', '\n'));
    }
}
