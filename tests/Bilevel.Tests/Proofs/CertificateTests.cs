using Bilevel.Tests.Oracle;
using Fractions;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Proofs;

public class CertificateTests : Certifying
{
    private static readonly string[] Families =
        ["textbook/", "markets/", "random/case1-", "random/case2-", "random/case3-1.mps"];

    public static TheoryData<string> References =>
        [.. Instances.Rows(Families).Where(row => row.Status != "open").Select(row => row.Model)];

    [Theory]
    [MemberData(nameof(Traps.Names), MemberType = typeof(Traps))]
    public void Trap_is_proved_exactly(string name)
    {
        var (model, truth) = Traps.Named(name);
        Assert.Null(Fault(model, truth));
    }

    [Fact]
    public void The_objective_is_the_exact_one_rounded_where_huge_terms_cancel()
    {
        Result result = Solver.Solve(
            Blp("leader\n var x in [0, 0.11]\n maximize 2.05 x + 899999999.7685 - 1e9 y\nfollower\n var y >= 0.9\n maximize 0"),
            Exactly);
        Assert.Equal((-0.006, -0.006, "-3/500"), (result.Objective, result.Bound, result.ExactObjective));
    }

    [Fact]
    public void Small_degenerate_models_are_proved_exactly() =>
        ForSeeds(300, seed => AgainstEnumeration(RandomModels.Small(seed)));

    [Fact]
    public void Models_with_duals_and_prices_are_proved_exactly() =>
        ForSeeds(150, seed => AgainstEnumeration(RandomModels.WithDuals(seed)));

    [Fact]
    public void Markets_with_products_are_proved_exactly() => ForSeeds(100, seed =>
    {
        var (model, truth) = RandomMarkets.Solved(seed);
        return Fault(model, truth);
    });

    [Fact]
    public void Models_in_awkward_units_are_proved_exactly() =>
        ForSeeds(100, seed => AgainstEnumeration(Disguises.Scale(RandomModels.Small(seed), seed, 6)));

    [InstanceTheory]
    [MemberData(nameof(References))]
    public void Reference_instance_is_proved(string name)
    {
        Instances.Reference reference = Instances.Rows(name).First();
        Model model = ModelFile.Read(Instances.PathOf(name), reference.Aux is null ? null : Instances.PathOf(reference.Aux));
        Result result = Solver.Solve(model, Exactly with { Relax = reference.Relax, Threads = 2 });

        Assert.Equal(Enum.Parse<Status>(reference.Status, ignoreCase: true), result.Status);
        Assert.Equal(reference.Objective ?? 0, result.Objective ?? 0, 1e-5 * Math.Max(1, Math.Abs(reference.Objective ?? 0)));
        Assert.Equal(result.ExactObjective, result.ExactBound);
        Assert.True(Check.Certificate(model, Certificate, reference.Relax).IsAccepted);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Search_of_many_nodes_is_proved_on_any_number_of_threads(int threads)
    {
        // Eleven even weights cannot fill an odd capacity, which no linear program sees.
        Model model = Blp($"""
            leader
              var {string.Join(", ", Enumerable.Range(0, 11).Select(k => $"x{k}"))} binary
              maximize y
              y <= 11
            follower
              var y >= 0
              minimize y
              y >= {string.Join(" + ", Enumerable.Range(0, 11).Select(k => $"2 x{k}"))}
            """);

        Assert.Null(Fault(model, ExactAnswer.Optimal(10), threads));
        Assert.True(File.ReadLines(Certificate).Count() > 200);
    }

    [Fact]
    public void Decimals_count_with_every_digit_that_was_written() => Assert.Null(Fault(
        Blp("leader\n var x in [0, 0.10000000000000000000001]\n maximize y\nfollower\n var y\n maximize y\n 0.3 y <= x"),
        ExactAnswer.Optimal(Parse("10000000000000000000001/30000000000000000000000"))));

    [Fact]
    public void Integer_without_a_whole_number_in_its_bounds_is_proved_infeasible() => Assert.Null(Fault(
        Blp("leader\n var x integer in [0.3, 0.7]\n minimize x"), ExactAnswer.Infeasible(Infeasibility.NoAcceptableReply)));

    [Fact]
    public void Ray_takes_steps_that_keep_integers_whole() => Assert.Null(Fault(
        Blp("leader\n var x, z integer >= 0\n maximize y\n 3 x = 7 z\nfollower\n var y\n minimize y\n y >= x"),
        ExactAnswer.Unbounded));

    [Fact]
    public void Model_with_nothing_in_it_is_proved() => Assert.Null(Fault(new Model(), ExactAnswer.Optimal(0)));

    [Fact]
    public void Wide_gap_is_proved_as_stated()
    {
        Model model = Endless();
        Result result = Solver.Solve(model, Exactly with { Gap = 0.01 });

        Assert.Equal(Status.Optimal, result.Status);
        Assert.InRange(Parse(result.ExactBound), 130_001, Parse(result.ExactObjective) * new Fraction(101, 100));
        Assert.Contains("a gap of", Check.Certificate(model, Certificate).Message);
    }

    [Fact]
    public void Result_holds_the_exact_point_with_its_duals()
    {
        Model model = Trap("BreakingTiedDualsAgainstTheLeader");
        Solution solution = Solver.Solve(model, Exactly).Solution;
        Assert.Equal((20, 1000), (solution.Values["own"], solution.Followers[0].Duals["balance"]));
    }

    [Fact]
    public void Packed_certificate_is_read_back()
    {
        Model model = Repository.Example("bard1");
        Solver.Solve(model, Exactly with { Certificate = PathOf("proof.cert.gz") });

        Assert.Equal(0x1f, File.ReadAllBytes(PathOf("proof.cert.gz"))[0]);
        Assert.True(Check.Certificate(model, PathOf("proof.cert.gz")).IsAccepted);
    }

    [Fact]
    public void Solve_without_a_certificate_claims_nothing_exact()
    {
        Result result = Solver.Solve(Repository.Example("bard1"));
        Assert.Equal((false, null, null), (result.IsCertified, result.ExactObjective, result.ExactBound));
    }

    [Fact]
    public void Other_methods_and_missing_folders_are_refused_before_the_search()
    {
        Assert.Contains("default method", Refusal(Exactly with { Method = Method.Classic }));
        Assert.Contains("default method", Refusal(Exactly with { Method = Method.BigM, BigM = 10 }));
        Assert.Contains("folder", Refusal(Exactly with { Certificate = PathOf("absent/proof.cert") }));

        static string Refusal(SolveOptions options) =>
            Assert.Throws<ModelException>(() => Solver.Solve(Endless(), options)).Message;
    }

    private string? AgainstEnumeration(Model model) => Fault(model, Enumeration.Solve(model));
}
