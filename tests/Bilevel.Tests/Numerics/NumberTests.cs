using System.Globalization;
using System.Numerics;
using Fractions;

namespace Bilevel.Tests.Numerics;

public class NumberTests
{
    [Fact]
    public void Arithmetic_agrees_with_fractions_and_survives_printing()
    {
        var random = new Random(1);
        for (int round = 0; round < 5000; round++)
        {
            var ((a, p), (b, q)) = (Draw(random), Draw(random));
            foreach (var (number, exact) in new[] { (a, p), (-a, -p), (a + b, p + q), (a - b, p - q), (a * b, p * q) })
            {
                Assert.Equal(exact, Numbers.Exact(number));
                Assert.Equal(number, Numbers.Parse(number.ToString()));
                Assert.Equal(double.Parse(number.ToString(), CultureInfo.InvariantCulture), number.Value);
            }

            Assert.Equal(b, a + b - a);
        }
    }

    [Theory]
    [InlineData("0.1", "+.100000000000000000000")]
    [InlineData("0", "-0.0e999")]
    [InlineData("1e23", "100000000000000000000000")]
    [InlineData("-1.00000000000000000001", "-00100000000000000000001000E-23")]
    [InlineData("0.30000000000000004", "30000000000000004e-17")]
    public void Equal_decimals_are_equal_numbers(string a, string b) => Assert.Equal(Numbers.Parse(a), Numbers.Parse(b));

    [Fact]
    public void A_short_decimal_is_the_same_number_as_with_an_exponent()
    {
        var random = new Random(2);
        for (int round = 0; round < 20_000; round++)
        {
            string digits = new(random.GetItems<char>("0123456789", random.Next(1, 18)));
            string text = (round % 2 == 0 ? "-" : "") + digits.Insert(random.Next(digits.Length + 1), round % 3 == 0 ? "" : ".");
            Assert.Equal(Numbers.Parse(text + "e0"), Numbers.Parse(text));
        }
    }

    [Fact]
    public void Decimals_that_share_a_double_stay_apart() =>
        Assert.Equal(1, (Numbers.Parse("9007199254740993") - Numbers.Parse("9007199254740992")).Value);

    [Theory]
    [InlineData("")]
    [InlineData("-.")]
    [InlineData("1.2.3")]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    [InlineData("1e309")]
    [InlineData("1e-400")]
    [InlineData("1e99999999999999999999")]
    [InlineData("1,5")]
    [InlineData(" 1")]
    [InlineData("0x10")]
    public void What_is_no_finite_decimal_is_not_parsed(string text) => Assert.False(Number.TryParse(text, out _));

    [Fact]
    public void Zero_has_no_sign() =>
        Assert.All([-(Number)0, (Number)(-0.0), (Number)0 * -2, (Number)0.1 - 0.1], zero => Assert.Equal("0", zero.ToString()));

    private static (Number, Fraction) Draw(Random random)
    {
        string digits = string.Concat(Enumerable.Range(0, random.Next(1, 25)).Select(_ => random.Next(10)));
        BigInteger mantissa = BigInteger.Parse(digits, CultureInfo.InvariantCulture) * ((random.Next(2) * 2) - 1);
        int exponent = random.Next(2) * random.Next(-30, 30);
        return (Numbers.Parse(FormattableString.Invariant($"{mantissa}e{exponent}")), Numbers.Exact(mantissa, exponent));
    }
}
