using System.Globalization;
using System.Numerics;
using Fractions;

namespace Bilevel.Tests.Numerics;

public class RationalTests
{
    [Fact]
    public void A_rounded_sum_is_the_nearest_double_even_where_its_terms_cancel()
    {
        var random = new Random(1);
        RoundedSum sum = default;
        Rational exact = 0;
        for (int term = 0; term < 40; term++)
        {
            Rational a = new(random.Next(-999, 999), random.Next(1, 999)), b = new(random.Next(), random.Next(1, int.MaxValue));
            sum.Add(a, b);
            exact += a * b;
            Assert.Equal(exact.ToDouble(), sum.ToDouble());
        }

        sum.Add(-1, exact);
        Assert.Equal(0, sum.ToDouble());
    }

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
    public void A_double_in_full_stands_for_its_shortest_decimal()
    {
        var random = new Random(1);
        for (int round = 0; round < 5000; round++)
        {
            double value = round % 2 == 0
                ? (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-40, 40))
                : random.Next(1, 999) * Math.Pow(random.Next(2) == 0 ? 2 : 5, random.Next(-30, 30));
            AssertSame(Fraction.FromString(value.ToString("R", CultureInfo.InvariantCulture), NumberStyles.Float,
                CultureInfo.InvariantCulture), Exact.Of(value));
        }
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
