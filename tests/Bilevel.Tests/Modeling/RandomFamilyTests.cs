using System.Security.Cryptography;
using System.Text;
using Bilevel.Modeling;

namespace Bilevel.Tests.Modeling;

public class RandomFamilyTests
{
    // The digests come from an implementation in another language, with its platform's logarithm.
    [Theory]
    [InlineData(1, 1, "44fce6f145dd83bb")]
    [InlineData(4, 100, "3822bc809c0d755a")]
    public void Seed_always_gives_the_same_numbers(int number, int seed, string digest)
    {
        Model model = RandomFamily.OfCase(number, seed);
        IEnumerable<double> numbers = Costs(model).Concat(Entries(model));
        string text = string.Join(",", numbers.Where(value => value != 0).Select(BitConverter.DoubleToInt64Bits));

        Assert.Equal(digest, Convert.ToHexStringLower(SHA256.HashData(Encoding.ASCII.GetBytes(text)))[..16]);
    }

    [Fact]
    public void Costs_are_uniform_and_the_rest_is_standard_normal()
    {
        Model model = RandomFamily.OfSize(1500, 1500, 20, 20, seed: 7);
        double[] costs = [.. Costs(model)], entries = [.. Entries(model)];

        Assert.All(costs, cost => Assert.InRange(cost, 0, 1));
        Assert.Equal(0.25, costs.Count(cost => cost < 0.25) / (double)costs.Length, 0.02);
        Assert.Equal(0, entries.Average(), 0.01);
        Assert.Equal(1, entries.Average(entry => entry * entry), 0.015);
        Assert.Equal(0.0455, entries.Count(entry => Math.Abs(entry) > 2) / (double)entries.Length, 0.003);
        Assert.All(costs.Concat(entries), value => Assert.Equal(Math.Round((decimal)value, 4), (decimal)value));
    }

    [Fact]
    public void Sizes_go_to_their_levels_and_the_leader_s_rows_hold_no_y()
    {
        Model model = RandomFamily.OfSize(2, 3, 4, 5, seed: 1);
        var (leader, follower) = (model.Leader, Assert.Single(model.Followers));

        Assert.Equal((2, 3, 4, 5), (leader.Variables.Count, follower.Variables.Count, leader.Rows.Count, follower.Rows.Count));
        Assert.All(leader.Rows, row => Assert.Equal([0, 1], row.Body.Linear.Select(term => term.First.Index)));
        Assert.All(model.Variables, variable => Assert.Equal((0, double.PositiveInfinity), (variable.Lower, variable.Upper)));
    }

    [Fact]
    public void Impossible_sizes_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => RandomFamily.OfCase(5, 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => RandomFamily.OfSize(0, 1, 1, 1, 1));
        Assert.Throws<ModelException>(() => RandomFamily.OfSize(int.MaxValue, int.MaxValue, 0, 0, 1));
    }

    private static IEnumerable<double> Costs(Model model) =>
        ValuesOf(model.Leader.ObjectiveTerms).Concat(ValuesOf(model.Followers[0].ObjectiveTerms));

    private static IEnumerable<double> Entries(Model model) => model.Rows.SelectMany(row => ValuesOf(row.Body).Append(row.Upper));

    private static IEnumerable<double> ValuesOf(Polynomial sum) => sum.Linear.Select(term => term.Coefficient.Value);
}
