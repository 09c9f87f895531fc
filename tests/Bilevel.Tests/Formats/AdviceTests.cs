namespace Bilevel.Tests.Formats;

/// <summary>A remedy must not lead to another model than the one that was meant.</summary>
public class AdviceTests
{
    [Theory]
    [InlineData("X", "x", true)]
    [InlineData("y11", "y1", true)]
    [InlineData("cpacty", "capacity", true)]
    [InlineData("y", "x", false)]
    [InlineData("ab", "x1", false)]
    [InlineData("north", "south", false)]
    [InlineData("supply_of_coal", "demand_of_coal", false)]
    public void Only_a_near_name_is_suggested(string typed, string known, bool isNear)
    {
        var fault = Assert.Throws<ModelException>(() => ModelFile.Parse($"leader\nvar {known}\nminimize {typed}"));
        Assert.StartsWith(isNear ? $"Did you mean '{known}'?" : "Declare", fault.Remedy);
    }

    [Theory]
    [InlineData("leader\nvar x\nsubject to cap: x <= 1", "Leave out")]
    [InlineData("leader\nvar x\nmaximize profit: x", "no name")]
    [InlineData("leader\nvar x\nx <= 1 // cap", "starts with #")]
    [InlineData("set S = 1..2\nleader\nvar x{S}", "square brackets")]
    [InlineData("set S = 1..2\nleader\nvar x[t in S]\nminimize sum{t in S} x[t]", "for t in")]
    [InlineData("cap = 300\nleader", "'param'")]
    [InlineData("set S = {\"a\", \"b\"}\nleader\nvar x[t in S if t > 1]", "prev(t, SET)")]
    [InlineData("set S = {\"2026-01-31 08:00\"}\nleader\nvar x[t in S if t >= \"18:00\"]", "both a date")]
    public void A_habit_from_elsewhere_is_met_with_our_spelling(string model, string advice) =>
        Assert.Contains(advice, Assert.Throws<ModelException>(() => ModelFile.Parse(model)).Remedy);

    [Theory]
    [InlineData("minimize b")]
    [InlineData("a + b <= 1")]
    public void A_follower_that_looks_at_another_is_told_of_the_limit_of_two_levels(string statement)
    {
        var fault = Assert.Throws<ModelException>(
            () => ModelFile.Parse($"leader\nfollower upper\nvar a\n{statement}\nfollower lower\nvar b"));
        Assert.StartsWith("Three levels are not supported", fault.Remedy);
        Assert.DoesNotContain("merge", fault.Message);
    }
}
