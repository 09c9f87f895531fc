using Bilevel.Reformulation;
using Bilevel.Tests.Proofs;

namespace Bilevel.Tests.Reformulation;

/// <summary>The rent of a line is its flow times a difference of prices, or its multipliers times what is built.</summary>
public class CongestionRentTests : Certifying
{
    private const string Ring = """
        follower market
          var coal, gas, oil in [0, 60]
          var ab, bc, ca
          minimize 20 coal + 50 gas + 90 oil
          a: coal + ca - ab = 10
          b: gas + ab - bc = 30
          c: oil + bc - ca = 50
          ab <= 5 + 20 x
          -ab <= 5 + 20 x
          bc <= 5 + 20 y
          -bc <= 5 + 20 y
          ca <= 5 + 20 z
          -ca <= 5 + 20 z
        leader
          var x, y, z binary
          maximize (dual(a) - dual(c)) * ca
        """;

    private const string OtherLines = " + (dual(b) - dual(a)) * ab + (dual(c) - dual(b)) * bc";

    [Theory]
    [InlineData("", true)]
    [InlineData(OtherLines, false)]
    public void It_has_products_with_binaries_only_if_it_needs_them(string more, bool needsThem)
    {
        var kkt = new KktSystem(ModelFile.Parse(Ring + more), Relaxation.None, presolve: true, Deadline.Never);
        Assert.Equal(needsThem, kkt.BinaryProducts.All.Count > 0);
    }

    [Theory]
    [InlineData("", "1750")]
    [InlineData(OtherLines, "3500")]
    public void It_is_proved_in_either_form(string more, string optimum)
    {
        Model model = ModelFile.Parse(Ring + more);
        Assert.Equal(optimum, Solver.Solve(model, Exactly).ExactObjective);
        Assert.True(Check.Certificate(model, Certificate).IsAccepted);
    }
}
