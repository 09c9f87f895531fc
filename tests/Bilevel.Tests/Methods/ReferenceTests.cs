namespace Bilevel.Tests.Methods;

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
        Result result = Solve(reference, threads);

        Assert.Equal(Enum.Parse<Status>(reference.Status, ignoreCase: true), result.Status);
        Assert.Equal(reference.Objective ?? 0, result.Objective ?? 0, 1e-5 * Math.Max(1, Math.Abs(reference.Objective ?? 0)));
    }

    // The reference leaves these open. Each value is that of a verified point, so no proof may end above it.
    [InstanceTheory]
    [InlineData("public/xuwang/bmilplib_160_1", -165)]
    [InlineData("public/xuwang/bmilplib_210_1", -137)]
    [InlineData("public/miplib3/p0201-0.900000", 15025)]
    [InlineData("public/bobilib/tree-50_1-3-3_004", 28)]
    public void Open_instance_closes_at_its_best_known_point(string model, double known)
    {
        Result result = Solve(Instances.Rows(model).First(row => row.Relax == Relaxation.Follower), threads: 1);

        Assert.Equal(Status.Optimal, result.Status);
        Assert.Equal(known, result.Objective.Value, 1e-5 * Math.Abs(known));
    }

    // Small markets with many hours or followers, or a whole reply.
    [InstanceTheory]
    [InlineData("two_builds_no_bound", 318660)]
    [InlineData("fixed_leader_slow", 205420)]
    [InlineData("one_guard_many_followers", 3.36582)]
    [InlineData("independent_hours", 33330)]
    [InlineData("integer_follower", 3)]
    public void Market_of_the_reference_closes(string name, double optimum)
    {
        Result result = Solver.Solve(ModelFile.Read(Instances.PathOf($"faults/{name}.blp")), new() { Threads = 1 });

        Assert.Equal(Status.Optimal, result.Status);
        Assert.Equal(optimum, result.Objective.Value, 1e-5 * optimum);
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

    private static Result Solve(Instances.Reference reference, int threads) => Solver.Solve(
        ModelFile.Read(Instances.PathOf(reference.Model), reference.Aux is null ? null : Instances.PathOf(reference.Aux)),
        new() { Relax = reference.Relax, Threads = threads });
}
