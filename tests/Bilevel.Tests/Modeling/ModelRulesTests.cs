using Bilevel.Tests.Numerics;

namespace Bilevel.Tests.Modeling;

public class ModelRulesTests
{
    private readonly Model model = new();
    private readonly Level follower;
    private readonly Variable x;
    private readonly Variable y;

    public ModelRulesTests()
    {
        follower = model.AddFollower("first");
        (x, y) = (model.Leader.AddVariable("x"), follower.AddVariable("y"));
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(double.NaN, 1)]
    [InlineData(0, double.NaN)]
    [InlineData(1e20, double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity, double.NegativeInfinity)]
    public void Bounds_that_no_number_meets_are_refused(double lower, double upper)
    {
        AssertRefused("Variable 'z'", () => follower.AddVariable("z", lower, upper));
        AssertRefused("Row 'r'", () => follower.AddRow("r", y.Between(lower, upper)));
    }

    [Fact]
    public void Bounds_that_cross_beyond_the_digits_of_a_double_are_refused() =>
        AssertRefused(
            "above its upper bound", () => follower.Declare("z", Numbers.Parse("1.00000000000000000001"), 1, isInteger: false));

    [Fact]
    public void A_huge_bound_is_no_bound()
    {
        Variable z = follower.AddVariable("z", -1e20, 1e30);
        Assert.Equal((double.NegativeInfinity, double.PositiveInfinity), (z.Lower, z.Upper));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(-1e20)]
    public void Coefficients_and_constants_must_be_finite(double value)
    {
        AssertRefused("on y", () => follower.AddRow(value * y <= 1));
        AssertRefused("on x * y", () => model.Leader.Minimize(value * x * y));
        AssertRefused("constant", () => follower.Minimize(y + value));
    }

    [Theory]
    [InlineData("")]
    [InlineData("a\nb")]
    [InlineData("\u009b2J")]
    public void A_name_must_be_printable(string name) => AssertRefused("control character", () => follower.AddVariable(name));

    [Fact]
    public void Names_are_unique_within_their_kind()
    {
        follower.AddRow("x", y <= 1);
        AssertRefused("already a variable", () => follower.AddVariable("x"));
        AssertRefused("already a row", () => model.Leader.AddRow("x", x <= 1));
        AssertRefused("already a follower", () => model.AddFollower("first"));
    }

    [Fact]
    public void A_follower_has_linear_inequalities_and_sees_no_other_follower()
    {
        Row row = follower.AddRow("r", y <= x);
        Variable z = model.AddFollower("second").AddVariable("z");
        follower.Minimize(x * y);
        AssertRefused("x * y", () => follower.AddRow(x * y <= 1));
        AssertRefused("dual(r)", () => follower.Minimize(row.Dual * y));
        AssertRefused("follower 'second'", () => follower.Minimize(x * z));
        AssertRefused("follower 'second'", () => follower.AddRow(z <= 1));
    }

    [Fact]
    public void Only_a_followers_row_has_a_dual() => AssertRefused("has no dual", () => _ = model.Leader.AddRow(x <= 1).Dual);

    private static void AssertRefused(string words, Action change) =>
        Assert.Contains(words, Assert.Throws<ModelException>(change).Message);
}
