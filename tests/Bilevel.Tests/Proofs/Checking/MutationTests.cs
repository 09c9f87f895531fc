using System.Globalization;
using System.Numerics;
using Bilevel.Proofs.Checking;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Proofs.Checking;

public class MutationTests : Certifying
{
    private static readonly string[] Oddities =
        ["", .. "0 1 -1 2 7 1/2 1/0 -0 2147483647 4294967296 1e9 p0 d1 0>=1 0<=0 3*0 : / *".Split(' ')];

    public static TheoryData<string> Examples => ["example", "bard1", "candler", "anan", "clark", "colson"];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Each_changed_multiplier_is_rejected_at_its_line(string name)
    {
        Model model = Repository.Example(name);
        string[] lines = LinesFor(model);
        var places = (
            from line in lines.Index()
            let words = line.Item.Split(' ')
            where words[0] == "sum"
            from place in Enumerable.Range(0, words.Length)
            where place > Array.IndexOf(words, ":") + 1 && (words.Length - place) % 2 == 1
            select (
                Line: line.Index, Place: place, Value: BigInteger.Parse(words[place], CultureInfo.InvariantCulture))).ToList();

        Assert.NotEmpty(places);
        Assert.All(
            places, at => AssertRejected(model, With(lines, at.Line, at.Place, $"{-at.Value}"), $"Line {at.Line + 1} (sum"));
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void Each_dropped_line_but_the_point_is_rejected(string name)
    {
        Model model = Repository.Example(name);
        string[] lines = LinesFor(model);
        Assert.All(
            lines.Where(line => !line.StartsWith("point", StringComparison.Ordinal)),
            dropped => AssertRejected(model, [.. lines.Where(line => line != dropped)], "Line "));
    }

    [Theory]
    [InlineData("example")]
    [InlineData("bard1")]
    public void Branch_dropped_from_any_chain_is_rejected(string name)
    {
        Model model = Repository.Example(name);
        string[] lines = LinesFor(model);
        var chains = lines.Index().Where(line => line.Item.StartsWith("chain", StringComparison.Ordinal)).ToList();

        Assert.NotEmpty(chains);
        Assert.All(chains, at => AssertRejected(model, With(lines, at.Index, at.Item.Count(' '), ""), "a case is missing"));
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void Better_claimed_objective_or_bound_is_rejected(string name)
    {
        Model model = Repository.Example(name);
        string[] lines = LinesFor(model);
        var (optimum, hair) = (Parse(lines[2].Split(' ')[1]), Parse("1/1000000000000000000000000000000"));

        AssertRejected(model, With(lines, 2, 1, $"{optimum - hair}"), "not the stated one");
        AssertRejected(model, With(lines, 3, 1, $"{optimum + hair}"), "do not reach the claim");
        AssertRejected(model, [.. lines[..2], "infeasible", .. lines[4..]], "do not reach the claim");
    }

    [Fact]
    public void File_cut_short_anywhere_is_rejected()
    {
        Model model = Repository.Example("bard1");
        string text = TextFor(model);
        Assert.All(
            Enumerable.Range(0, text.Length), length => Assert.Contains("cut short", CheckText(model, text[..length]).Message));
    }

    [Fact]
    public void Other_model_is_rejected_even_with_its_own_fingerprint()
    {
        string[] lines = LinesFor(Repository.Example("bard3"));
        Model other = Repository.Example("bard4");

        AssertRejected(other, lines, "another model");
        Assert.DoesNotContain(
            "another model", AssertRejected(other, With(lines, 1, 1, Fingerprint.Of(other, Relaxation.None)), "Line "));
    }

    [Fact]
    public void Proof_for_whole_numbers_is_rejected_for_the_relaxation()
    {
        Model model = Blp("leader\n var x integer in [0, 9]\n maximize x\n 2 x <= 7");
        string[] lines = LinesFor(model);
        Assert.Contains("another Relaxation", Check.Certificate(model, Certificate, Relaxation.All).Message);

        File.WriteAllLines(Certificate, With(lines, 1, 1, Fingerprint.Of(model, Relaxation.All)));
        Assert.Contains("no integer variable", Check.Certificate(model, Certificate, Relaxation.All).Message);
    }

    [Fact]
    public void Changed_weight_of_a_vanishing_product_is_rejected()
    {
        Model model = Trap("BreakingTiedDualsAgainstTheLeader");
        string[] lines = LinesFor(model);
        AssertRejected(model, With(lines, 2, 3, "17"), "does not cancel");
    }

    [Fact]
    public void No_garbling_proves_a_falsehood_or_crashes_the_checker() => ForSeeds(30, seed =>
    {
        var (model, truth) =
            seed % 3 == 0 ? RandomMarkets.Solved(seed) : (RandomModels.Small(seed), Enumeration.Solve(RandomModels.Small(seed)));
        string[] lines = LinesFor(model);

        // The claim is made false, and then each attempt changes one word in the hope of getting it through.
        string[] products = [.. lines.Where(line => line.Split(' ')[0] is "product" or "linear")];
        string[] cuts = [.. lines.Where(line => line.Split(' ')[0] is "sum" or "chain" or "cross")];
        string[] claim = truth.Status == Status.Infeasible ? ["point 0 0 0"] : ["infeasible", .. cuts];
        string[] forged = [.. lines[..2], .. products, .. claim, "end"];
        var random = new Random(seed);
        return Enumerable.Range(0, 100).Select(_ => Garble()).FirstOrDefault(text => CheckText(model, text).IsAccepted);

        string Garble()
        {
            int line = random.Next(2, forged.Length);
            return Join(With(forged, line, random.Next(forged[line].Split(' ').Length), Oddities[random.Next(Oddities.Length)]));
        }
    });

    private static string Join(string[] lines) => string.Concat(lines.Select(line => line + "\n"));

    private static string[] With(string[] lines, int line, int place, string word)
    {
        string[] words = lines[line].Split(' ');
        words[place] = word;
        return [.. lines[..line], string.Join(' ', words), .. lines[(line + 1)..]];
    }

    private static string AssertRejected(Model model, string[] lines, string words)
    {
        Verdict verdict = CheckText(model, Join(lines));
        Assert.False(verdict.IsAccepted, Join(lines));
        Assert.Contains(words, verdict.Message);
        return verdict.Message;
    }

    private string[] LinesFor(Model model) => TextFor(model).TrimEnd().Split('\n');
}
