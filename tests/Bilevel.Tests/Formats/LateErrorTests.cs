namespace Bilevel.Tests.Formats;

/// <summary>Faults that show only after a file has been read still name its line.</summary>
public class LateErrorTests : Scratch
{
    private const string Market = """
        leader
          var toll, fee in [0, 4]
          maximize dual(need)
        follower
          var trips in [0, 9]
          minimize trips
          need: trips + toll >= 3
        """;

    [Theory]
    [InlineData("maximize toll * fee", 3, "The leader's objective holds the product")]
    [InlineData("maximize toll\n\n  cap: fee +\n toll * fee <= 2 + toll", 5, "Row 'cap' holds the product")]
    public void A_product_that_does_not_reduce_names_its_statement(string statements, int line, string words)
    {
        Model model = Read(Save("m.blp", Market.Replace("maximize dual(need)", statements)));
        Assert.Equal(PathOf("m.blp"), AssertRefused(line, words, () => Solver.Solve(model)).File);
        Assert.Equal(line, Assert.Throws<ModelException>(() => SingleLevelFile.WriteSos1(model, PathOf("m.lp"))).Line);
    }

    [Fact]
    public void An_objective_that_replaces_the_one_in_the_file_has_no_line()
    {
        Model model = Read(Save("m.blp", Market.Replace("dual(need)", "toll * fee")));
        model.Leader.Minimize(model.Variables[0] * model.Variables[1]);
        Assert.Null(Assert.Throws<ModelException>(() => Solver.Solve(model)).File);
    }

    [Theory]
    [InlineData("# a point\nfee 1\n\ntol = 2\ntrips 1", 4)]
    [InlineData("\n{\"fee\": 1,\n\"tol\": 2,\n\"trips\": 1}", 3)]
    [InlineData("{\"objective\": 1,\n\"values\": {\n\"fee\": 1,\n\n\"tol\": 2}}", 5)]
    public void An_unknown_variable_of_a_point_or_start_names_its_line(string text, int line)
    {
        const string Words = "no variable 'tol'. Did you mean 'toll'?";
        Model model = ModelFile.Parse(Market);
        ClaimedPoint point = SolutionFile.Read(Save("point", text));
        Assert.Equal(PathOf("point"), AssertRefused(line, Words, () => Check.Point(model, point)).File);
        AssertRefused(line, Words, () => Solver.Solve(model, new() { Start = point.Values }));
    }

    [Theory]
    [InlineData("toll 1\ndual(nead) 1", 2, "Did you mean 'need'?")]
    [InlineData("{\"values\": {\"toll\": 1},\n\"duals\": {\n\"toll\": 1}}", 3, "No follower has a row 'toll'")]
    [InlineData("toll 1", null, "the point has none")]
    [InlineData("toll 1\nfee 1e999", 2, "out of range")]
    public void A_fault_in_duals_or_values_names_its_place(string text, int? line, string words) =>
        AssertRefused(line, words, () => Check.Point(ModelFile.Parse(Market), SolutionFile.Read(Save("point", text))));
}
