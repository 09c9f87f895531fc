using System.Numerics;
using Bilevel.Proofs.Checking;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Proofs.Checking;

public class RowSumTests
{
    // Powers of two and their neighbours, all of one sign, bring a sum as near to the end of its machine word as it can get.
    [Fact]
    public void Sum_is_that_of_plain_fractions_at_every_length_of_its_numbers() => ForSeeds(1500, seed =>
    {
        var random = new Random(seed);
        var (rowCount, entryBits, sign) = (random.Next(1, 10), random.Next(1, 40), random.Next(3) - 1);
        int multiplierBits = Math.Max(1, (seed % 2 == 0 ? 63 : 127) - entryBits + random.Next(-6, 3));
        double unit = seed % 5 == 0 ? 0.25 : 1;
        Model model = new();
        Variable[] columns = [.. Enumerable.Range(0, 3).Select(k => model.Leader.AddVariable($"x{k}", -0.25 * k, 1.5))];
        for (int row = 0; row < rowCount; row++)
        {
            Expression body = columns.Select(x => (double)Near(entryBits) * unit * x).Aggregate((a, b) => a + b);
            model.Leader.AddRow(body == random.Next(-2, 3));
        }

        var conditions = new Conditions(model, Relaxation.None);
        (int, BigInteger)[] multipliers =
            [.. Enumerable.Range(0, rowCount).Select(row => (conditions.QuantityOfRow(row), Near(multiplierBits)))];
        var box = new Box(conditions, []);
        var (found, expected) = (new RowSum(conditions, multipliers, box).Least, PlainLeast(conditions, multipliers, box));
        return found == expected ? null : $"{found}, expected {expected}";

        BigInteger Near(int bits) => (sign == 0 ? (2 * random.Next(2)) - 1 : sign) * ((BigInteger.One << bits) - random.Next(2));
    });

    private static Rational PlainLeast(Conditions conditions, (int Row, BigInteger Value)[] multipliers, Box box)
    {
        var coefficients = new Rational[conditions.Quantities.Count];
        foreach (var (row, y) in multipliers)
        {
            coefficients[row] += y;
            Array.ForEach(conditions.Quantities[row].Form.Terms, term => coefficients[term.Column] -= y * term.Value);
        }

        return coefficients.Index().Where(term => !term.Item.IsZero)
            .Select(term => term.Item * (term.Item.Sign > 0 ? box[term.Index].Lower : box[term.Index].Upper))
            .Aggregate((Rational)0, (a, b) => a + b);
    }
}
