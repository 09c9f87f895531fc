using Bilevel.Bench.Paper;

namespace Bilevel.Bench.Tests.Paper;

public class ContradictionTests
{
    [Theory]
    [InlineData(Status.Optimal, 2.0, 2.0, 1.9, true)]
    [InlineData(Status.Optimal, 2.0, 2.0, 1.9999999, false)]
    [InlineData(Status.Optimal, 2.0, 2.0, 2.5, false)]
    [InlineData(Status.Limit, 3.0, 2.0, 1.9, true)]
    [InlineData(Status.Limit, 3.0, 2.0, 2.5, false)]
    [InlineData(Status.Infeasible, null, null, 7.0, true)]
    [InlineData(Status.Infeasible, null, null, null, false)]
    public void Point_below_a_proof_is_found(Status status, double? objective, double? bound, double? point, bool isFound)
    {
        Job[] jobs = [JobOf("proof"), JobOf("point")];
        string[] found = Contradictions.Among(
            jobs, job => job.Part == "proof" ? new(status, objective, bound, 1, 1) : new(Status.Unproven, point, null, 1, 1));

        Assert.Equal(isFound ? 1 : 0, found.Length);
    }

    [Theory]
    [InlineData(-27)]
    [InlineData(-23)]
    public void Optimum_other_than_the_published_one_is_found(double optimum) => Assert.Single(
        Contradictions.Among([JobOf("small") with { Optimum = -26 }], _ => new(Status.Optimal, optimum, optimum, 1, 1)));

    private static Job JobOf(string part) => new(part, "model", "", () => new(), new());
}
