using Bilevel.Reports;
using OxyPlot;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Cli.Reports;

public class PlaneTests
{
    private static readonly OxyRect Window = new(-4, -50, 8, 100);
    private static readonly double[] Choices = [-2, -1, 0, 0.5, 1, 2];
    private static readonly string[] Senses = ["minimize", "maximize"];

    [Fact]
    public void Drawn_replies_span_what_the_solver_finds_for_a_fixed_leader() => ForSeeds(300, seed =>
    {
        var random = new Random(seed);
        string rows = string.Concat(Enumerable.Range(0, random.Next(4)).Select(
            _ => $" ({Draw()}) * x + ({Draw()}) * y {(random.Next(8) == 0 ? "=" : "<=")} {Draw() + 1}\n"));
        string follower =
            $"follower\n var y\n {(seed % 2 == 0 ? "minimize" : "maximize")} ({Draw()}) * y + ({Draw() / 2}) * x * y\n{rows}";
        var plane = new Plane(ModelFile.Parse($"leader\n var x\n{follower}"), Relaxation.None);
        DataPoint[][] pieces = plane.Replies([.. plane.Own, .. Plane.Sides(Window)]);
        return (from x in Choices
                let drawn = pieces.SelectMany(piece => Crossings(piece, x)).ToArray()
                from sense in Senses
                let solved =
                    Solver.Solve(
                        ModelFile.Parse(FormattableString.Invariant(
                            $"leader\n var x in [{x}, {x}]\n {sense} y\n -50 <= y <= 50\n{follower}")),
                        OneThread)
                where solved.Objective is double y
                    ? drawn.Length == 0 || !AreClose(y, sense == "minimize" ? drawn.Min() : drawn.Max())
                    : drawn.Length > 0
                select $"at x = {x} solved {solved.Objective}, drawn {string.Join(", ", drawn)}: {follower}").FirstOrDefault();

        int Draw() => random.Next(-2, 3);
    });

    [Fact]
    public void Rows_of_the_leader_break_the_feasible_replies_but_do_not_move_them()
    {
        var plane = new Plane(
            ModelFile.Parse("leader\n var x in [-2, 2]\n y >= 1\nfollower\n var y\n minimize y\n y >= x\n y >= -x"),
            Relaxation.None);
        Assert.Equal([[new(1, 1), new(2, 2)], [new(-2, 2), new(-1, 1)]], plane.Feasible(Window));
    }

    [Fact]
    public void Integer_leader_has_single_points()
    {
        var plane = new Plane(
            ModelFile.Parse("leader\n var x integer in [0.5, 2]\nfollower\n var y\n maximize y\n y <= 3 x"), Relaxation.None);
        Assert.Equal([new(1, 3), new(2, 6)], plane.Feasible(Window).SelectMany(piece => piece).Distinct());
    }

    private static IEnumerable<double> Crossings(DataPoint[] piece, double x) =>
        from edge in piece.Zip(piece.Skip(1).Append(piece[0]))
        let a = edge.First
        let b = edge.Second
        where x >= Math.Min(a.X, b.X) - 1e-9 && x <= Math.Max(a.X, b.X) + 1e-9
        select Math.Abs(b.X - a.X) < 1e-9 ? a.Y : a.Y + ((x - a.X) * (b.Y - a.Y) / (b.X - a.X));
}
