using System.Globalization;
using System.Numerics;
using Fractions;

namespace Bilevel.Tests.Numerics;

public class RationalTests
{
    [Fact]
    public void Arithmetic_agrees_with_another_library()
    {
        var random = new Random(1);
        for (int round = 0; round < 5000; round++)
        {
            var (a, b) = (new Rational(Draw(), Draw() | 1), new Rational(Draw(), (Draw() | 1) * 2));
            var (x, y) = (new Fraction(a.Numerator, a.Denominator), new Fraction(b.Numerator, b.Denominator));
            AssertSame(x + y, a + b);
            AssertSame(x - y, a - b);
            AssertSame(x * y, a * b);
            AssertSame(y.IsZero ? x : x / y, b.IsZero ? a : a / b);
            Assert.Equal((x < y, x <= y, x == y, x >= y, x > y), (a < b, a <= b, a == b, a >= b, a > b));
            Assert.True(Rational.Floor(a) is { IsWhole: true } floor && floor <= a && a < floor + 1);
        }

        BigInteger Draw() => BigInteger.Pow(random.Next(-6, 7), random.Next(2) == 0 ? 1 : random.Next(60));
    }

    [Fact]
    public void Infinities_lie_beyond_every_number_and_each_other()
    {
        Rational[] rising =
            [Rational.NegativeInfinity, -Rational.Power(10, 400), new(1, -2), default, 1, Rational.PositiveInfinity];
        Assert.All(
            rising.Index(),
            a => Assert.All(rising.Index(), b => Assert.Equal(a.Index.CompareTo(b.Index), a.Item.CompareTo(b.Item))));
        Assert.Equal(Rational.NegativeInfinity, -Rational.PositiveInfinity);
        Assert.Throws<DivideByZeroException>(() => Rational.PositiveInfinity + Rational.NegativeInfinity);
        Assert.Throws<DivideByZeroException>(() => Rational.PositiveInfinity * 0);
    }

    [Fact]
    public void Doubles_are_taken_exactly_and_given_back_nearest()
    {
        var random = new Random(1);
        for (int round = 0; round < 5000; round++)
        {
            var (digits, exponent) = (random.NextInt64() - (long.MaxValue / 2), random.Next(-60, 60));
            double nearest = double.Parse(FormattableString.Invariant($"{digits}e{exponent}"), CultureInfo.InvariantCulture);
            Assert.Equal(nearest, ((BigInteger)digits * Rational.Power(10, exponent)).ToDouble());
            AssertSame(Fraction.FromDouble(nearest), Rational.FromDouble(nearest));
        }
    }

    private static void AssertSame(Fraction expected, Rational actual) =>
        Assert.Equal((expected.Numerator, expected.Denominator), (actual.Numerator, actual.Denominator));
}
