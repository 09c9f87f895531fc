using Bilevel.Formats;

namespace Bilevel.Tests.Formats;

public class ConversionTests : Scratch
{
    [Theory]
    [InlineData("m.blp")]
    [InlineData("m.mps")]
    [InlineData("m.lp")]
    [InlineData("m.LP.gz")]
    public void Awkward_models_come_back_equal(string name)
    {
        for (int seed = 0; seed < 150; seed++)
        {
            Model model = new AwkwardModels(seed).Next();
            Model back = ThereAndBack(model, name);
            Assert.Equal($"seed {seed}\n{Facts.Of(model)}", $"seed {seed}\n{Facts.Of(back)}");
            Assert.True(name == "m.blp" || Order(model).SequenceEqual(Order(back)), $"Seed {seed} changed its order.");
        }

        static IEnumerable<string> Order(Model model) =>
            model.Variables.Select(v => v.Name).Concat(model.Rows.Select(row => row.Name));
    }

    [Theory]
    [InlineData(Samples.Markets)]
    [InlineData("leader")]
    [InlineData("leader\nfollower a\nfollower follower\nfollower leader")]
    public void Blp_holds_every_model(string text) => Facts.AssertEqual(text, ThereAndBack(ModelFile.Parse(text), "m.blp"));

    [Theory]
    [InlineData("m.blp")]
    [InlineData("m.lp")]
    public void Long_sums_are_wrapped(string name)
    {
        var model = new Model();
        Expression sum = Expression.Sum(Enumerable.Range(0, 500).Select(k => (k - 250) * model.Leader.AddVariable($"x{k}")));
        model.Leader.AddRow(sum.Between(1, 2));
        Facts.AssertEqual(model, ThereAndBack(model, name));
        Assert.All(File.ReadLines(PathOf(name)), line => Assert.InRange(line.Length, 0, 120));
    }

    [Theory]
    [InlineData("m.mps", "*")]
    [InlineData("m.lp", "\\")]
    public void Without_the_comments_the_files_state_an_equivalent_problem(string name, string comment)
    {
        const string Leader = "leader\nvar x >= 0\nminimize x\n";
        ThereAndBack(
            ModelFile.Parse(Leader + "follower market\nvar \"y 1\"\nmaximize 2 \"y 1\" + 3x + 4\nr: \"y 1\" <= x"), name);
        AssertWarned("first 'y 1' to 'y_1'");
        AssertWarned("objective of 'market' as a minimum");
        string bare = string.Join(
            '\n', File.ReadLines(PathOf(name)).Where(line => !line.StartsWith(comment, StringComparison.Ordinal)));
        Facts.AssertEqual(Leader + "follower\nvar y_1\nminimize -2 y_1\nr: y_1 <= x", Read(Save(name, bare)));
    }

    [Fact]
    public void The_aux_has_the_layout_that_other_solvers_need()
    {
        ThereAndBack(ModelFile.Parse(Samples.Blp), "m.mps");
        Assert.Equal(Samples.Aux + "@NAME\nm\n@MPS\nm.mps\n", File.ReadAllText(PathOf("m.aux")));
        Assert.Empty(Warnings);
    }

    [Fact]
    public void A_comment_that_an_edit_has_outdated_is_ignored()
    {
        ThereAndBack(ModelFile.Parse("leader\nvar x\nr: 1 <= x <= 2"), "m.lp");
        Model edited = Read(Save("m.lp", File.ReadAllText(PathOf("m.lp")).Replace("r_upper: x", "r_upper: 3 x")));
        Facts.AssertEqual("leader\nvar x\nr: x >= 1\nr_upper: 3x <= 2", edited);
        AssertWarned("does not fit");
    }

    [Theory]
    [InlineData("leader\nfollower a\nfollower b", "several followers, and this model has 2, first 'a' and 'b'")]
    [InlineData("leader\ncap: y + dual(r) <= 1\nfollower\nvar y\nr: y >= 0", "dual(r) in row 'cap'")]
    [InlineData("leader\nvar x\nfollower f\nvar y\nminimize x * y", "product x * y in the objective of 'f'")]
    public void What_does_not_fit_is_refused_by_name_and_nothing_is_written(string text, string words)
    {
        AssertRefused(null, words, () => ThereAndBack(ModelFile.Parse(text), "m.mps"));
        AssertRefused(null, words, () => ThereAndBack(ModelFile.Parse(text), "m.lp"));
        Assert.Empty(Directory.GetFiles(Folder));
    }

    [Theory]
    [InlineData("0.25 <= x <= 4e17", " G  r")]
    [InlineData("-4e17 <= x <= -0.25", " L  r")]
    [InlineData("0.1 <= x <= 0.3", " L  r_upper")]
    [InlineData("-9e19 <= x <= 9e19", " L  r_upper")]
    [InlineData("1.2345678901234567e-19 <= x <= 3", " L  r_upper")]
    public void A_range_hangs_from_the_side_that_doubles_get_right_or_is_two_rows(string row, string lastOfRows)
    {
        string text = $"leader\nfollower\nvar x\nminimize x\nr: {row}";
        Facts.AssertEqual(text, ThereAndBack(ModelFile.Parse(text), "m.mps"));
        Assert.Contains($"{lastOfRows}\nCOLUMNS", File.ReadAllText(PathOf("m.mps")));
    }

    [Fact]
    public void An_edited_number_wins_over_the_comment_that_kept_its_digits()
    {
        Model model = ModelFile.Parse("leader\nvar x\nminimize 0.250000000000000000000000000001 x");
        Facts.AssertEqual(model, ThereAndBack(model, "m.mps"));
        Model edited = Read(Save("m.mps", File.ReadAllText(PathOf("m.mps")).Replace(" 0.25\n", " 0.5\n")));
        Facts.AssertEqual("leader\nvar x\nminimize 0.5 x", edited);
        AssertWarned("does not fit");
    }

    [Fact]
    public void A_leading_minus_stands_apart_in_lp()
    {
        ThereAndBack(ModelFile.Parse("leader\nvar x\nminimize -x\nr: -2 x <= -1"), "m.lp");
        Assert.Contains(" obj: - x\nSubject To\n r: - 2 x <= -1\n", File.ReadAllText(PathOf("m.lp")));
    }

    [Fact]
    public void An_empty_follower_is_left_out_with_a_warning()
    {
        Assert.Empty(ThereAndBack(ModelFile.Parse("leader\nfollower idle"), "m.mps").Followers);
        AssertWarned("'idle'");
    }

    [Theory]
    [InlineData("m.aux")]
    [InlineData("m.txt")]
    public void Converting_beside_the_source_leaves_its_aux_in_force(string aux)
    {
        Save(aux, Samples.IndexAux);
        Facts.AssertEqual(Samples.Blp, ThereAndBack(Read(Save("m.mps", Samples.Mps)), "m.lp"));
        AssertWarned("m.lp.aux");
        Assert.Equal(Samples.IndexAux, File.ReadAllText(PathOf(aux)));
        Facts.AssertEqual(Samples.Blp, Read(PathOf("m.mps")));
    }

    [Fact]
    public void Two_formats_share_an_aux_that_fits_both()
    {
        ThereAndBack(ThereAndBack(ModelFile.Parse("leader\nfollower\nvar y\nminimize y\nr: y >= 1"), "m.mps"), "m.lp");
        Assert.Equal(["m.aux", "m.lp", "m.mps"], Directory.GetFiles(Folder).Select(Path.GetFileName).Order());
    }

    [Theory]
    [InlineData("m.mps", "SOS\n S1 pair1\n    slack     1\n    price     2\nENDATA\n")]
    [InlineData("m.lp", "SOS\n pair1: S1:: slack:1 price:2\nEnd\n")]
    public void A_single_level_is_written_with_its_sets_and_no_aux(string name, string ending)
    {
        Model model = ModelFile.Parse("leader\nvar slack, price >= 0\nminimize slack - price");
        MatrixFiles.WriteSingleLevel(model, [(model.Variables[0], model.Variables[1])], PathOf(name));
        Assert.EndsWith(ending, File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
    }
}
