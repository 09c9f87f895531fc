namespace Bilevel.Tests.Formats;

public class AuxTests : Scratch
{
    private const string Knapsack =
        "ROWS\n N f\n L w\nCOLUMNS\n a f -3 w 2\n b f -4 w 5\nRHS\n w 6\nBOUNDS\n UP a 2\n BV b\nENDATA";
    private const string Interdiction = "N 2\nM 3\nLC 3\nLC 2\nLR 1\nLR 2\nLR 3\nLO 5\nLO 3\nOS -1\nIC 7\nIC 8\nIB 9\n";

    [Theory]
    [InlineData(Samples.IndexAux)]
    [InlineData("n 2 m 2 lc 2 lc 1 lr 2 lr 1 lo -.5 lo 1. os 1.0 # unsorted")]
    [InlineData("N 2\nM 2\nLC y\nLC z\nLR low\nLR band\nLO 1\nLO -0.5\nOS 1")]
    [InlineData("N 2\nM 2\n@VARSBEGIN\nz\t-0.5\ny 1\n@CONSTSBEGIN\nlow\nband\nOS 1")]
    [InlineData("@NUMVARS 2\n@NUMCONSTR 2\n@OBJESENSE\nMIN\n@VARSBEGIN y 1 z -0.5 @VARSEND\n@CONSTRBEGIN low band @CONSTREND")]
    [InlineData(Samples.Aux + "@NAME\nN 1 of many\n@MPS\nnot there.mps")]
    [InlineData("@NAME\n\n@LP m.lp\n" + Samples.Aux)]
    public void Every_dialect_gives_the_same_model(string aux)
    {
        Facts.AssertEqual(Samples.Blp, Read("m.mps", Samples.Mps, aux));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("OS -1")]
    [InlineData("@OBJSENSE\nMAX")]
    public void A_follower_may_maximise(string sense) => Facts.AssertEqual(
        Samples.Blp.Replace("minimize y", "maximize y"), Read("m.mps", Samples.Mps, Samples.IndexAux.Replace("OS 1", sense)));

    [Fact]
    public void Row_indices_skip_every_N_row()
    {
        string mps = Samples.Mps.Replace(" N obj\n L cap\n", " L cap\n N obj\n N spare\n");
        Facts.AssertEqual(Samples.Blp, Read("m.mps", mps, Samples.IndexAux));
    }

    [Theory]
    [InlineData("LC 1", "7", 1)]
    [InlineData("LC 7", "7", 0)]
    [InlineData("@VARSBEGIN 1 1", "1", 0)]
    public void Numbers_are_indices_unless_they_can_only_be_names(string entry, string chosen, int warnings)
    {
        string cost = entry[0] == '@' ? "" : "LO 1";
        Model model = Read("m.mps", "ROWS\n N o\nCOLUMNS\n 1 o 1\n 7 o 1\nENDATA", $"N 1 M 0 OS 1 {cost} {entry}");
        Assert.Equal((chosen, warnings), (model.Followers.Single().Variables.Single().Name, Warnings.Count));
    }

    [Fact]
    public void An_empty_follower_is_no_follower() =>
        Assert.Empty(Read("m.mps", Samples.Mps, "@NUMVARS 0 @NUMCONSTRS 0").Followers);

    [Fact]
    public void Interdiction_is_expanded_and_keeps_its_own_LO() => Facts.AssertEqual(
        """
        leader
          var interdict_a, interdict_b binary
          minimize 3a + 4b
          budget: 7 interdict_a + 8 interdict_b <= 9
        follower
          var a in [0, 2]
          var b binary
          maximize 3a + 5b
          w: 2a + 5b <= 6
          link_a: a + 2 interdict_a <= 2
          link_b: b + interdict_b <= 1
        """,
        Read("m.mps", Knapsack, Interdiction));

    [Theory]
    [InlineData("IC 8\n", "", "IC line for each of the 2 columns")]
    [InlineData("IB 9", "", "one IB line")]
    [InlineData("LC 2", "LC 0", "LC 2 to 3")]
    [InlineData(" UP a 2\n", "", "no upper bound")]
    public void Faulty_interdiction_is_refused(string good, string bad, string words) => Assert.Contains(
        words,
        Assert.Throws<ModelException>(() => Read("m.mps", Knapsack.Replace(good, bad), Interdiction.Replace(good, bad))).Message);

    [Theory]
    [InlineData(Samples.IndexAux, "LC 2", "LC 3", 4, "index '3' is out of range")]
    [InlineData(Samples.IndexAux, "LR 2", "LR -1", 6, "index '-1' is out of range")]
    [InlineData(Samples.IndexAux, "LC 2", "LC 1", 4, "listed twice")]
    [InlineData(Samples.IndexAux, "N 2", "N 3", 1, "3 variables, but the file lists 2")]
    [InlineData(Samples.IndexAux, "N 2", "N two", 1, "not a count")]
    [InlineData(Samples.IndexAux, "LO 1\n", "", 1, "2 objective coefficients")]
    [InlineData(Samples.IndexAux, "LO 1", "LO NaN", 7, "not a finite number")]
    [InlineData(Samples.IndexAux, "-0.5", "-0,5", 8, "decimal comma")]
    [InlineData(Samples.IndexAux, "OS 1", "OS 0", 9, "no sense")]
    [InlineData(Samples.IndexAux, "OS 1", "OS", 9, "ends after 'OS'")]
    [InlineData(Samples.IndexAux, "OS 1", "SO -1", 9, "'SO' is no keyword")]
    [InlineData(Samples.IndexAux, "OS 1", "N 2", 9, "repeats")]
    [InlineData(Samples.Aux, "band", "bnad", 11, "Did you mean 'band'?")]
    [InlineData(Samples.Aux, "band", "band\ncap", 4, "2 rows, but the file lists 3")]
    [InlineData(Samples.Aux, "y 1", "y", 6, "no objective coefficient")]
    [InlineData(Samples.Aux, "-0.5", "-0,5", 7, "decimal comma")]
    [InlineData(Samples.Aux, Samples.Aux, "", 1, "not stated")]
    public void A_fault_names_its_line(string aux, string good, string bad, int line, string words) =>
        Assert.EndsWith("m.aux", AssertRefused(line, words, () => Read("m.mps", Samples.Mps, aux.Replace(good, bad))).File);

    [Theory]
    [InlineData("m.mps", "m.txt")]
    [InlineData("m.MPS.GZ", "m.AUX")]
    [InlineData("m.v2.mps", "m.v2.aux")]
    public void The_file_is_found_beside_the_model(string model, string aux)
    {
        string path = Save(model, Samples.Mps);
        AssertRefused(null, "no AUX file", () => Read(path));
        Save(aux, Samples.Aux);
        Facts.AssertEqual(Samples.Blp, Read(path));
        Assert.Empty(ModelFile.Read(path, Save("named", NoFollower)).Followers);
    }
}
