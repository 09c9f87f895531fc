using System.Numerics;

namespace Bilevel.Tests.Numerics;

public class ExactEquationsTests
{
    [Theory]
    [InlineData(30, 30, true)]
    [InlineData(20, 35, true)]
    [InlineData(35, 20, true)]
    [InlineData(35, 20, false)]
    public void Dense_system_is_solved_by_lifting(int rows, int unknowns, bool isConsistent)
    {
        var random = new Random(rows + unknowns);
        Rational[] point = [.. Enumerable.Range(0, unknowns).Select(_ => Fraction(random, random.Next(1, 1000)))];
        ExactEquation[] equations = [.. Enumerable.Range(0, rows).Select(_ => Through(point, random))];
        equations[^1] = equations[^1] with { Constant = equations[^1].Constant + (isConsistent ? 0 : 1) };
        Assert.NotNull(LiftedEquations.For(equations, _ => false, Deadline.Never));

        Rational[] values = [.. point.Select(_ => Rational.FromDouble(random.NextDouble()))];
        var system = new ExactEquations(equations, values, Deadline.Never);
        Assert.Equal(isConsistent, system.Solve());
        Assert.Equal(Math.Min(rows, unknowns), system.IsPivot.Count(isPivot => isPivot));
        Assert.All(
            equations.Where((_, row) => system.IsPivot[row]), equation => Assert.True(equation.SumAt(values).Value.IsZero));
    }

    [Fact]
    public void Rank_that_only_the_prime_hides_is_found()
    {
        var random = new Random(1);
        Rational[] point = [.. Enumerable.Range(0, 15).Select(_ => Fraction(random, 7))];
        ExactEquation[] equations = [.. point.Select(_ => Through(point, random))];
        Rational prime = int.MaxValue;
        equations[3] =
            new([.. equations[3].Terms.Select(t => t with { Value = prime * t.Value })], prime * equations[3].Constant);
        var values = new Rational[point.Length];
        Assert.True(new ExactEquations(equations, values, Deadline.Never).Solve());
        Assert.Equal(point, values);
    }

    private static Rational Fraction(Random random, BigInteger denominator) =>
        new((2 * random.Next(-9999, 9999)) + 1, denominator);

    private static ExactEquation Through(Rational[] point, Random random)
    {
        ExactEquation homogeneous = new([.. point.Select((_, index) => new ExactTerm(index, Fraction(random, 10_000)))], 0);
        return homogeneous with { Constant = -homogeneous.SumAt(point).Value };
    }
}
