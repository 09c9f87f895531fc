using Bilevel.Methods;

namespace Bilevel.Tests.Methods.Decomposition;

public class PolytopeTests
{
    // Each tangent plane of a ball is a face, and a simple polytope with f faces has 2f - 4 vertices.
    [Fact]
    public void A_shape_may_have_hundreds_of_faces()
    {
        Affine[] sides = TangentsOfBall(dimensions: 3, count: 400);
        Spots vertices = Polytope.Cube(3).Cut(sides)!.Vertices;
        Assert.Equal((2 * sides.Length) - 4, vertices.Count);
        Assert.All(sides, side => Assert.InRange(vertices.RangeOf(side).Least, -1e-12, 1e-12));
        Assert.All(sides, side => Assert.InRange(vertices.CountBelow(side, 1e-12), 3, int.MaxValue));
    }

    [Fact]
    public void A_polygon_has_a_vertex_for_each_side() =>
        Assert.Equal(100, Polytope.Cube(2).Cut(TangentsOfBall(dimensions: 2, count: 100))!.Vertices.Count);

    [Fact]
    public void A_cut_that_only_touches_leaves_all_or_nothing()
    {
        Polytope cube = Polytope.Cube(3);
        Affine diagonal = new Affine(0, new(1, 1, 1)).Normalised();
        Assert.Same(cube, cube.Cut(diagonal));
        Assert.Null(cube.Cut(-1 * diagonal));
    }

    private static Affine[] TangentsOfBall(int dimensions, int count)
    {
        var random = new SplitMix(1);
        return [.. Enumerable.Range(0, count).Select(_ =>
        {
            var normal = new Spot(random.NextNormal(), random.NextNormal(), dimensions == 3 ? random.NextNormal() : 0);
            return new Affine(-normal.Dot(new(0.5, 0.5, 0.5)), normal).Normalised() + 0.4;
        })];
    }
}
