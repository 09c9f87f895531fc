namespace Bilevel.Tests.Modeling;

public class InspectionTests
{
    [Fact]
    public void Coefficients_are_read_by_term()
    {
        var model = new Model();
        var (x, y) = (model.Leader.AddVariable("x"), model.Leader.AddVariable("y"));
        Expression sum = (2 * x) + (3 * y * x) + 4;
        Assert.Equal([2, 0, 3, 4], new[] { x, y, x * y, 1 }.Select(sum.CoefficientOf));
        Assert.Equal((false, true), (sum.IsLinearInVariables, (x + 4).IsLinearInVariables));
        Assert.Throws<ArgumentException>(() => sum.CoefficientOf(x + y));
    }

    [Theory]
    [InlineData(Relaxation.None, 3)]
    [InlineData(Relaxation.Follower, 3.5)]
    [InlineData(Relaxation.All, 4)]
    public void Without_followers_the_leader_chooses_everything(Relaxation relax, double optimum)
    {
        Model model = ModelFile.Parse(
            "follower\n var y integer\n minimize y\n 0 <= y <= 2.5\nleader\n var x integer <= 1.5\n maximize x + y");
        Assert.Equal(optimum, Solver.Solve(model.WithoutFollowers(relax)).Objective.Value, 1e-9);
    }
}
