using Bilevel.Modeling;

namespace Bilevel.Tests.Modeling;

public class ExpressionTests
{
    private readonly Model model = new();
    private readonly Variable x;
    private readonly Variable y;

    public ExpressionTests() => (x, y) = (model.Leader.AddVariable("x"), model.Leader.AddVariable("y"));

    [Fact]
    public void Random_algebra_has_the_value_of_the_same_arithmetic()
    {
        Row row = model.AddFollower().AddRow(x <= 1);
        var point = new Point([3, -5], [7]);
        var random = new Random(1);
        for (int round = 0; round < 300; round++)
        {
            // Operands are drawn again and again, so a sum that changed one would show.
            List<(Expression Tree, double Value)> pool = [(x, 3), (y, -5), (row.Dual, 7), (2, 2), (-0.5, -0.5)];
            for (int step = 0; step < 10; step++)
            {
                var ((a, p), (b, q)) = (pool[random.Next(pool.Count)], pool[random.Next(pool.Count)]);
                pool.Add(random.Next(4) switch
                {
                    0 when a.ToPolynomial().Degree + b.ToPolynomial().Degree <= 2 => (a * b, p * q),
                    1 => (a - b, p - q),
                    2 => (-a / 4, -p / 4),
                    _ => (a + b, p + q),
                });
            }

            Assert.All(pool, entry => Assert.Equal(entry.Value, point.Evaluate(entry.Tree.ToPolynomial())));
        }
    }

    [Fact]
    public void Like_terms_cancel_exactly() =>
        Assert.Empty(((0.1 * x) + (0.2 * x) - (0.3 * x) + (x * y) - (y * x)).ToPolynomial().Terms);

    [Fact]
    public void Threads_may_extend_one_sum()
    {
        Expression shared = x + y;
        Parallel.For(0, 2000, k => Assert.Equal(k + 2, new Point([1, 1], []).Evaluate((shared + (k * x)).ToPolynomial())));
    }

    [Fact]
    public void A_row_is_its_left_side_minus_its_right_with_constants_in_the_bounds()
    {
        Row row = model.Leader.AddRow(x + 0.1 >= (2 * y) + 0.3);
        Assert.Equal((0.2, double.PositiveInfinity), (row.Lower, row.Upper));
        Assert.Equal([1.0, -2.0], row.Body.Terms.Select(term => term.Coefficient.Value));

        Row range = model.Leader.AddRow((x + 0.1).Between(0.3, 0.4));
        Assert.Equal((0.2, 0.3), (range.Lower, range.Upper));
    }

    [Fact]
    public void A_dot_product_is_the_sum_of_the_products()
    {
        Assert.Equal(
            ((0.3 * x) + (3 * ((0.1 * x * y) + 1))).ToPolynomial().Terms,
            Expression.Dot([0.1, 3, 0.2], [x, (0.1 * x * y) + 1, x]).ToPolynomial().Terms);
        Assert.Throws<ModelException>(() => Expression.Dot([1, 1, 1], [x, 1, new Model().Leader.AddVariable("x")]));
        Assert.Throws<ArgumentException>(() => Expression.Dot([1, 1], [x]));
    }

    [Fact]
    public void A_third_factor_is_refused() => Assert.Throws<ModelException>(() => x * y * x);

    [Fact]
    public void Two_models_do_not_mix()
    {
        Variable stranger = new Model().Leader.AddVariable("x");
        Assert.Throws<ModelException>(() => x + stranger);
        Assert.Throws<ModelException>(() => model.Leader.Minimize(2 * stranger));
    }
}
