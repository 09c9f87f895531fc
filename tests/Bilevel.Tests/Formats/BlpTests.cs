namespace Bilevel.Tests.Formats;

public class BlpTests : Scratch
{
    [Fact]
    public void Markets_read_as_the_same_algebra_in_CSharp()
    {
        var model = new Model();
        var (leader, one, other) = (model.Leader, model.AddFollower("one"), model.AddFollower("the other"));
        var (toll, bid, open) = (
            leader.AddVariable("toll", 0, 100), leader.AddVariable("bid [1]", 0, 100), leader.AddBinary("open"));
        var (sold, bought) = (one.AddVariable("sold", 0), other.AddVariable("bought"));
        Row supply = one.AddRow("supply", bid >= sold);
        Row demand = other.AddRow("demand", (bought - toll).Between(1, 3));
        leader.AddRow("cap", supply.Dual - (2 * demand.Dual * sold) <= (Expression)1 + 1e-20);
        leader.Maximize(((supply.Dual - toll) * (sold + 2)) - (3 * open));
        one.Maximize((4 * sold) - (toll * sold) + 7);
        other.Minimize(bought + open);
        Facts.AssertEqual(Samples.Markets, model);
    }

    [Theory]
    [InlineData("3x + 3 y <= 6")]
    [InlineData("3 * x + y * 3 <= 2 * 3")]
    [InlineData("3 (x + y) <= 6")]
    [InlineData("3x - 6 =< -3y")]
    [InlineData("x / 3 * 9 + 1/7 y * 21 <= 2^3 - 4/2")]
    [InlineData("- -3x - (-3)*y + 0 * x * y <= +6.")]
    [InlineData("0.1x + 0.2x + 2.7x + .3e1y <= 6")]
    [InlineData("(x + 3) * (y + 3) - y * x <= 15")]
    [InlineData("(x - x) * y + 3x + 3y <= 6")]
    [InlineData("3x + # why\n\n 3y <=\n 6")]
    [InlineData("\n (3x\n + 3y) <= 6")]
    [InlineData("3 × x − −3·y ≤ 6")]
    [InlineData("-inf <= 3\"x\" + 3 “y” <= 6")]
    [InlineData("7 >= 3x + 3y + 1 >= -1e30")]
    public void Spellings_of_a_row_agree(string row)
    {
        var model = new Model();
        model.Leader.AddRow("r", (3 * model.Leader.AddVariable("x")) + (3 * model.Leader.AddVariable("y")) <= 6);
        Facts.AssertEqual($"leader\nr: {row}\nvar x,\n y", model);
    }

    [Theory]
    [InlineData("", double.NegativeInfinity, double.PositiveInfinity, false)]
    [InlineData(">= -1 <= 2", -1, 2, false)]
    [InlineData("<= 2 INTEGER", double.NegativeInfinity, 2, true)]
    [InlineData("integer in [0,5]", 0, 5, true)]
    [InlineData("in [-inf, ∞]", double.NegativeInfinity, double.PositiveInfinity, false)]
    [InlineData("= 2 * 1.5", 3, 3, false)]
    [InlineData("binary", 0, 1, true)]
    [InlineData("binary >= 1", 1, 1, true)]
    public void A_declaration_sets_bounds_and_integrality(string domain, double lower, double upper, bool isInteger)
    {
        Variable x = ModelFile.Parse($"leader\nvar w, x {domain}").FindVariable("x");
        Assert.Equal((lower, upper, isInteger), (x.Lower, x.Upper, x.IsInteger));
    }

    [Fact]
    public void Keywords_can_be_names()
    {
        Model model = ModelFile.Parse("LEADER:\nVar max, in, dual, inf\nmax max + dual\nmax - in <= inf\nleader: dual >= 1");
        Assert.Equal((Sense.Maximize, 2), (model.Leader.Sense, model.Leader.ObjectiveTerms.Linear.Length));
        Assert.Equal([("_row1", 3), ("leader", 1)], model.Rows.Select(row => (row.Name, row.Body.Linear.Length)));
    }

    [Fact]
    public void Unnamed_followers_and_rows_get_names_of_their_own()
    {
        Model model = ModelFile.Parse("follower\nvar y\ny <= 1\n_row1: y >= 0\nleader\nfollower\nvar z");
        Assert.Equal(["follower", "follower2"], model.Followers.Select(level => level.Name));
        Assert.Equal(["_row1_", "_row1"], model.Rows.Select(row => row.Name));
    }

    [Theory]
    [InlineData("x + ofer <= 1", "Did you mean 'offer'?", "ofer")]
    [InlineData("1,5 x <= 1", "decimal comma", "1,5")]
    [InlineData("x <= 1.000,5", "decimal comma", "1.000,5")]
    [InlineData("var w in [0, 2,5]", "decimal comma", ",5]")]
    [InlineData("var w in [0,5; 2]", "decimal comma", ";")]
    [InlineData("x <= NaN", "not a finite number", "NaN")]
    [InlineData("1e999 x <= 1", "out of range", "1e999")]
    [InlineData("1e-200 * 1e-200 x <= 1", "out of range", "1e-200 x")]
    [InlineData("1e20 x <= 1", "below 1e20", "1e20")]
    [InlineData("1e20 dual(later) <= 1", "below 1e20", "1e20")]
    [InlineData("x < 1", "strict inequality", "<")]
    [InlineData("2 / x <= 1", "A divisor must be a number", "x")]
    [InlineData("x / (1 - 1) <= 1", "divides by zero", "1 - 1")]
    [InlineData("x^3 <= 1", "only be squared", "3")]
    [InlineData("x offer <= 1", "Expected an operator", "offer")]
    [InlineData("x <= 1 000", "Expected an operator", "000")]
    [InlineData("x[1] <= 1", "'x[1]' is not declared", "x[1]")]
    [InlineData("x * x * y <= 1", "more than two", "y")]
    [InlineData("x <= y >= 3", "two comparisons", ">= 3")]
    [InlineData("3 <= x <= 1", "lower bound 3 above its upper bound 1", "3")]
    [InlineData("var w in [2, 1]", "lower bound 2 above", "w")]
    [InlineData("var w >= x", "must be a number", "x")]
    [InlineData("var w >= 0 >= 1", "twice", ">= 1")]
    [InlineData("var x", "already a variable", "x")]
    [InlineData("own: x <= 2", "already a row", "own")]
    [InlineData("dual(own) <= 1", "is the leader's", "own")]
    [InlineData("dual(latr) <= 1", "Did you mean 'later'?", "latr")]
    [InlineData("(x <= 1", "never closed", "(")]
    [InlineData("x) <= 1", "closes nothing", ")")]
    [InlineData("\"x <= 1", "never closed", "\"")]
    [InlineData("+ offer", "end that line with the operator", "+")]
    [InlineData("minimze x", "Did you mean 'minimize'?", "minimze")]
    [InlineData("maximize x", "already has an objective", "maximize")]
    [InlineData("leader", "second 'leader'", "leader")]
    public void A_fault_is_shown_with_a_caret(string statement, string words, string underCaret)
    {
        string text = $"leader\nvar x, offer\nminimize x\nown: x <= 1\n{statement}\nfollower\nvar y\nlater: y >= 0";
        string[] lines = AssertRefused(5, words, () => ModelFile.Parse(text)).Message.Split(Environment.NewLine);
        Assert.Equal(statement, lines[1].Trim());
        Assert.StartsWith(underCaret, lines[1][lines[2].IndexOf('^')..]);
    }

    [Theory]
    [InlineData("", 1, "no 'leader' section")]
    [InlineData("var x\nleader", 1, "in no section")]
    [InlineData("leader\nvar x\nminimize x +", 3, "middle of a statement")]
    [InlineData("leader\nfollower a\nfollower a", 3, "already a follower")]
    [InlineData("leader\nfollower\nvar y\nr: y >= dual(r)", 4, "Only the leader may use duals")]
    [InlineData("leader\nfollower\nvar y\nfollower\ny >= 0", 5, "a variable of follower 'follower'")]
    [InlineData("leader\nvar x\nfollower\nvar y\nx * y >= 0", 5, "the product x * y")]
    public void A_fault_of_structure_names_its_line(string text, int line, string words) =>
        AssertRefused(line, words, () => ModelFile.Parse(text));

    [Fact]
    public void An_excerpt_is_short_and_has_no_control_characters()
    {
        string sum = string.Concat(Enumerable.Repeat("x + ", 10_000));
        string message = AssertRefused(3, "U+001B", () => ModelFile.Parse($"leader\nvar x\n{sum}\u001b[2J{sum} 1 <= 1")).Message;
        Assert.DoesNotContain('\u001b', message);
        Assert.InRange(message.Length, 0, 500);
    }

    [Theory]
    [InlineData("leader\nvar e1\nminimize 3e1", "'3e1' was read as a number")]
    [InlineData("leader\nminimize 0\nfollower\nvar y", "m.blp:3: 'follower' has no objective")]
    public void A_likely_slip_is_warned_of(string text, string words)
    {
        Read("m.blp", text);
        AssertWarned(words);
    }
}
