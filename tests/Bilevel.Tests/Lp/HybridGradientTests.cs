using Bilevel.Lp;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Lp;

public class HybridGradientTests
{
    [Fact]
    public void Its_point_and_its_bound_near_the_optimum_of_the_simplex_method() => ForSeeds(30, seed =>
    {
        ProgramBuilder builder = Boxed(new(seed));
        LinearProgram program = builder.Build();
        using CheckedLp lp = new(program, new(Deadline.Never));
        Assert.Equal(LpStatus.Optimal, lp.Decide());
        double[] x = Kernel.NewVector(program.Size);
        var (gradient, proof) = (new HybridGradient(program, builder.Sizes, new(Deadline.Never)), new DualBound(program, x));

        while (gradient.StepsTaken < 10_000)
        {
            gradient.Advance(x, proof.Multipliers);
        }

        double optimum = lp.Proof.Value, bound = proof.BoundObjective(), value = Kernel.Dot(program.Cost, x);
        bool isNear = Math.Max(Math.Abs(bound - optimum), Math.Abs(value - optimum)) <= 1e-3 * (1 + lp.Proof.Magnitude);
        return isNear ? null : $"expected {optimum}, got {bound} and {value}";
    });

    [Fact]
    public void A_passed_deadline_stops_it()
    {
        ProgramBuilder builder = Boxed(new(1));
        var gradient = new HybridGradient(builder.Build(), builder.Sizes, new(new(null, new CancellationToken(canceled: true))));

        Assert.Throws<OperationCanceledException>(() => gradient.Advance([], []));
    }

    // Columns of very different sizes, and rows of all senses and lengths that hold at zero.
    private static ProgramBuilder Boxed(Random random)
    {
        ProgramBuilder builder = new();
        double[] sizes = [.. Enumerable.Range(0, random.Next(5, 40)).Select(_ => Math.Pow(10, random.Next(-2, 3)))];
        foreach (double size in sizes)
        {
            builder.AddCost(builder.AddColumn(-random.Next(3) * size, random.Next(4) * size, size), random.Next(-9, 10) / size);
        }

        for (int row = random.Next(1, sizes.Length); row > 0; row--)
        {
            double[] ends = [0, random.Next(5), double.PositiveInfinity];
            var terms = sizes.Index().Where(_ => random.Next(4) == 0).Select(own => (own.Index, random.Next(-5, 6) / own.Item));
            builder.AddRow(-ends[random.Next(3)], ends[random.Next(3)], [.. terms]);
        }

        return builder;
    }
}
