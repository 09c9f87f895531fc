using Bilevel.Reformulation;
using Bilevel.Tests.Formats;

namespace Bilevel.Tests.Reformulation;

public class RangeTests : Scratch
{
    private const string Market = "\nfollower\n var y in [0, 4]\n var z >= 0\n minimize z\n y + z = 9\n 2 y <= x + 1\n";

    [Theory]
    [InlineData("var x\n 3 x <= 1\n -2 x <= 5", "-5/2", "1/3")]
    [InlineData("var x integer\n 3 x <= 7\n 2 x >= -1", "0", "2")]
    [InlineData("var x in [0, 1e9]\n x <= 20", "0", "20")]
    [InlineData("var x, w integer >= 0\n 2 x + w <= 5", "0", "2")]
    [InlineData("var x, w integer >= 1\n 2 x + w = 7", "1", "3")]
    [InlineData("var x in [0, 3]\n x >= 4", "0", "3")]
    public void Rows_of_the_leader_give_it_bounds(string leader, string lower, string upper)
    {
        Quantity x = Presolved($"{leader}\n maximize y").Quantities[0];
        Assert.Equal((lower, upper), (x.ExactLower.ToRational().ToString(), x.ExactUpper.ToRational().ToString()));
    }

    [Theory]
    [InlineData("var x >= 0\n maximize y - x", "", 7.0)]
    [InlineData("var x in [0, 1e9]\n maximize y", "", 7.0)]
    [InlineData("var x >= 0\n maximize y\n x >= 3 y", "", 12.0)]
    [InlineData("var x >= 0\n maximize y\n x + y <= 1000", "", 7.0)]
    [InlineData("var x >= 0\n maximize y + 0.001 x", "", null)]
    [InlineData("var x >= 0\n maximize y", "z + x <= 100", null)]
    [InlineData("var x >= 0\n var w\n maximize w\n w <= x", "", null)]
    [InlineData("var x >= 0\n maximize y", "0 <= y + x <= 100", null)]
    public void Range_ends_where_more_is_of_no_use(string leader, string follower, double? end) => Assert.Equal(
        end, UsefulRanges.Of(Presolved(leader, follower), [0]).Select(own => (double?)own.Column.Upper).SingleOrDefault());

    private KktSystem Presolved(string leader, string follower = "") =>
        new(Read(Save("model.blp", $"leader\n {leader}{Market} {follower}")), Relaxation.None, presolve: true, Deadline.Never);
}
