namespace Bilevel.Tests.Solving;

public class ReferenceTests : Formats.Scratch
{
    public static TheoryData<string, Relaxation, int> Closed
    {
        get
        {
            TheoryData<string, Relaxation, int> rows = [];
            foreach (var row in Instances.Rows("textbook/", "random/", "markets/", "dialects/", "public/")
                .Where(row => row.Status != "open"))
            {
                rows.Add(row.Model, row.Relax, 1);
                rows.Add(row.Model, row.Relax, 3);
            }

            return rows;
        }
    }

    [InstanceTheory]
    [MemberData(nameof(Closed))]
    public void Reference_instance_matches(string model, Relaxation relax, int threads)
    {
        Instances.Reference reference = Instances.Rows(model).First(row => row.Relax == relax);
        Result result = Solver.Solve(
            ModelFile.Read(Instances.PathOf(model), reference.Aux is null ? null : Instances.PathOf(reference.Aux)),
            new() { Relax = relax, Threads = threads, TimeLimit = TimeSpan.FromSeconds(120) });

        Assert.Equal(Enum.Parse<Status>(reference.Status, ignoreCase: true), result.Status);
        Assert.Equal(reference.Objective ?? 0, result.Objective ?? 0, 1e-5 * Math.Max(1, Math.Abs(reference.Objective ?? 0)));
    }

    [InstanceTheory]
    [InlineData("etamacro", Status.Optimal, -755.715233301)]
    [InlineData("gas11", Status.Unbounded, null)]
    [InlineData("gt2", Status.Optimal, 21166.0)]
    [InlineData("stair", Status.Optimal, -251.266951193)]
    [InlineData("woodinfe", Status.Infeasible, null)]
    public void Awkward_single_level_program_matches(string name, Status status, double? objective)
    {
        Result result =
            Solver.Solve(ModelFile.Read(Instances.PathOf($"dialects/single-level/{name}.mps"), Save("none.aux", NoFollower)));

        Assert.Equal(status, result.Status);
        Assert.Equal(objective ?? 0, result.Objective ?? 0, 1e-5);
    }
}
