using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Tests.Lp;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods.Decomposition;

public class PolytopeTests
{
    // Each tangent plane of a ball is a face, and a simple polytope with f faces has 2f - 4 vertices.
    [Fact]
    public void A_shape_may_have_hundreds_of_faces()
    {
        Affine[] sides = TangentsOfBall(dimensions: 3, count: 400);
        Spots vertices = Polytope.Cube(3).Within(sides)!.Vertices;
        Assert.Equal((2 * sides.Length) - 4, vertices.Count);
        Assert.All(sides, side => Assert.InRange(vertices.RangeOf(side).Least, -1e-12, 1e-12));
        Assert.All(sides, side => Assert.InRange(vertices.CountBelow(side, 1e-12), 3, int.MaxValue));
    }

    [Fact]
    public void A_polygon_has_a_vertex_for_each_side() =>
        Assert.Equal(100, Polytope.Cube(2).Within(TangentsOfBall(dimensions: 2, count: 100))!.Vertices.Count);

    [Fact]
    public void A_cut_that_only_touches_leaves_all_or_nothing()
    {
        Polytope cube = Polytope.Cube(3);
        Affine diagonal = new Affine(0, SpotOf(3, () => 1)).Normalised();
        Assert.Same(cube, cube.Within(diagonal));
        Assert.Null(cube.Within(-1 * diagonal));
    }

    // Small whole numbers put many planes through one vertex, and the noise leaves it unclear which side a vertex is on.
    [Fact]
    public void Its_vertices_and_its_outline_hold_the_optimum_of_a_linear_program() => ForSeeds(200, seed =>
    {
        var (random, dimensions) = (new Random(seed), 1 + (seed % Spot.MostDimensions));
        Affine[] sides = [.. Enumerable.Range(0, 3 * dimensions).Select(_ => Side())];
        Affine goal = new(0, SpotOf(dimensions, () => random.NextDouble() - 0.5));
        Polytope shape = Polytope.Cube(dimensions).Within(sides)!;
        double expected = LeastOf(goal, sides, dimensions), least = shape.Vertices.RangeOf(goal).Least;
        double outlined = shape.Outline(distance: 1e-3).RangeOf(goal).Least;
        return Math.Abs(least - expected) <= 1e-8 && Math.Abs(outlined - expected) <= 1e-3
            ? null
            : $"{least} and {outlined} against {expected}";

        // The centre is inside.
        Affine Side()
        {
            Spot normal = SpotOf(dimensions, () => random.Next(-1, 2));
            double noise = Tolerance.OnPlane * random.Next(-2, 3);
            return new Affine(0.5 - normal.Dot(SpotOf(dimensions, () => 0.5)), normal).Normalised() + noise;
        }
    });

    private static Spot SpotOf(int dimensions, Func<double> next) =>
        Enumerable.Range(0, dimensions).Aggregate(default(Spot), (sum, axis) => sum + Spot.Along(axis, next()));

    private static double LeastOf(Affine goal, Affine[] sides, int dimensions)
    {
        LinearProgram program = EngineTests.Program([.. sides.Select(side => TermsOf(side.Slope))]);
        TermsOf(goal.Slope).CopyTo(program.Cost, 0);
        sides.Select(side => -side.Constant).ToArray().CopyTo(program.Lower, dimensions);
        Array.Fill(program.Upper, 1, 0, dimensions);
        Array.Fill(program.Upper, double.PositiveInfinity, dimensions, sides.Length);
        using CheckedLp lp = EngineTests.On(EngineKind.Dense, program);
        Assert.Equal(LpStatus.Optimal, lp.Solve());
        return lp.Proof.Value;

        double[] TermsOf(Spot slope) => [.. Enumerable.Range(0, dimensions).Select(axis => slope[axis])];
    }

    private static Affine[] TangentsOfBall(int dimensions, int count)
    {
        var random = new SplitMix(1);
        return [.. Enumerable.Range(0, count).Select(_ =>
        {
            Spot normal = SpotOf(dimensions, random.NextNormal);
            return new Affine(-normal.Dot(SpotOf(dimensions, () => 0.5)), normal).Normalised() + 0.4;
        })];
    }
}
