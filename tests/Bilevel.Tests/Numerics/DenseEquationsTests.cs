using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Numerics;

public class DenseEquationsTests
{
    [Fact]
    public void Consistent_system_of_any_shape_and_rank_is_solved() => ForSeeds(300, seed =>
    {
        var random = new Random(seed);
        var (count, unknowns) = (random.Next(0, 25), random.Next(1, 25));
        double[] known = Draw();
        List<double[]> rows = [];
        while (rows.Count < count)
        {
            rows.Add(rows.Count > 1 && random.Next(4) == 0 ? [.. rows[0].Zip(rows[^1], (a, b) => a - b)] : Draw());
        }

        using var equations = new DenseEquations(count, unknowns);
        foreach (var (index, row) in rows.Index())
        {
            row.CopyTo(equations.Entries[(index * equations.Width)..]);
            equations.Finish(index, size: 4, Dot(row, known) / 4);
        }

        double[] values = equations.Solve();
        return rows.TrueForAll(row => Math.Abs(Dot(row, values) - Dot(row, known)) < 1e-7) ? null : "an equation fails";

        double[] Draw() => [.. Enumerable.Range(0, unknowns).Select(_ => (double)(random.Next(3) == 0 ? 0 : random.Next(-4, 5)))];
    });

    private static double Dot(double[] row, double[] values) => row.Zip(values, (a, b) => a * b).Sum();
}
