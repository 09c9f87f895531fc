namespace Bilevel.Tests.Formats;

public class MpsTests : Scratch
{
    private const double Inf = double.PositiveInfinity;

    [Fact]
    public void The_sample_reads_with_no_warning()
    {
        Facts.AssertEqual(Samples.Blp, Read("m.mps", Samples.Mps, Samples.Aux));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData('L', "", -Inf, 0.3)]
    [InlineData('G', "", 0.3, Inf)]
    [InlineData('E', "", 0.3, 0.3)]
    [InlineData('L', "r -0.1", 0.2, 0.3)]
    [InlineData('G', "r -0.1", 0.3, 0.4)]
    [InlineData('E', "r 0.1", 0.3, 0.4)]
    [InlineData('E', "r -0.1", 0.2, 0.3)]
    [InlineData('G', "r 0", 0.3, 0.3)]
    [InlineData('E', "r -1e30", -Inf, 0.3)]
    public void A_range_reaches_the_right_way_exactly(char type, string range, double lower, double upper)
    {
        Row row = Read("m.mps", $"ROWS\n {type} r\nCOLUMNS\n x r 1\nRHS\n r 3D-1\nRANGES\n {range}\nENDATA").Rows.Single();
        Assert.Equal((lower, upper), (row.Lower, row.Upper));
    }

    [Theory]
    [InlineData(false, "", 0, Inf, false, null)]
    [InlineData(false, "UP x 4", 0, 4, false, null)]
    [InlineData(false, "FX B x -2", -2, -2, false, null)]
    [InlineData(false, "FR x", -Inf, Inf, false, null)]
    [InlineData(false, "MI B x", -Inf, Inf, false, null)]
    [InlineData(false, "LO B x -Infinity\n UP B x 1.79769313486232e+308", -Inf, Inf, false, null)]
    [InlineData(false, "UP B x -1\n LO B x -3", -3, -1, false, null)]
    [InlineData(false, "UI B x 1e+30", 0, Inf, true, null)]
    [InlineData(false, "LI B x 2", 2, Inf, true, null)]
    [InlineData(false, "BV x 1.", 0, 1, true, null)]
    [InlineData(true, "LO B x 0", 0, Inf, true, null)]
    [InlineData(true, "PL B x", 0, Inf, true, null)]
    [InlineData(true, "", 0, 1, true, "read as binary")]
    [InlineData(false, "BV B x 0.", 0, 1, true, "values were ignored")]
    [InlineData(false, "UP B x -1", -Inf, -1, false, "negative upper bound")]
    [InlineData(false, "UP B x 1\n UP B x 2", 0, 2, false, "later value")]
    [InlineData(false, "UP B x 1\n UP C x 2", 0, 1, false, "second set")]
    public void Bounds_are_read_and_disputed_ones_warned_of(
        bool isMarked, string bounds, double lower, double upper, bool isInteger, string? warning)
    {
        string marker = isMarked ? " M 'MARKER' 'INTORG'\n" : "";
        Variable x = Read("m.mps", $"ROWS\n N o\nCOLUMNS\n{marker} x o 1\nBOUNDS\n {bounds}\nENDATA").Variables.Single();
        Assert.Equal((lower, upper, isInteger), (x.Lower, x.Upper, x.IsInteger));
        Assert.Equal(warning is null ? [] : [true], Warnings.Select(text => text.Contains(warning)));
    }

    [Theory]
    [InlineData("OBJSENSE MAX\nROWS\n N o\n N p")]
    [InlineData("NAME: a b c\nOBJSENSE\n  maximize\nOBJNAME o\nROWS\n N p\n N o")]
    [InlineData("OBJSENSE\n MAX\nNAME model\nROWS\n N o\n N p")]
    [InlineData("OBJSENSE MAX\nOBJNAME\n o\nNAME\nROWS\n N p\n N o")]
    public void The_objective_has_its_sense_and_minus_its_rhs(string head)
    {
        Model model = Read("m.mps", $"{head}\nCOLUMNS\n x o 2 p 9\nRHS\n B o 7 p 1\nENDATA");
        Facts.AssertEqual("leader\nvar x >= 0\nmaximize 2x - 7", model);
        AssertWarned("constant -7");
        AssertWarned("maximises");
        AssertWarned("'p' is not the objective");
    }

    [Fact]
    public void The_objective_may_be_called_name() => Facts.AssertEqual(
        "leader\nvar x >= 0\nminimize 2x", Read("m.mps", "OBJNAME\nNAME\nROWS\n N p\n N NAME\nCOLUMNS\n x p 1 NAME 2\nENDATA"));

    [Fact]
    public void Names_may_look_like_sections_and_comments() => Facts.AssertEqual(
        "leader\nvar RHS, ENDATA >= 0\nvar \"$x\" in [0, 4]\nminimize RHS + 2\"$x\"\nROWS: RHS + ENDATA <= 3",
        Read("m.mps", """
            ROWS $why
            N *o* * because
            L ROWS
            COLUMNS
            RHS *o* 1 ROWS 1 $ a b c d e f
            ENDATA ROWS 1 *comment
            $x *o* 2
            RHS
            RHS ROWS 3
            BOUNDS
            UP B $x 4
            ENDATA
            """));

    [Fact]
    public void Fixed_columns_allow_spaces_in_names() => Facts.AssertEqual(
        "leader\nminimize 2 \"y 1\"\nfollower\nvar \"y 1\" in [0, 4]\nminimize -\"y 1\"\n\"my row\": 3 \"y 1\" >= 1",
        Read(
            "m.mps",
            """
            NAME          spaced
            ROWS
             N  the cost
             G  my row    $ a comment, far longer than a field
            COLUMNS
                y 1       the cost  2              my row    3
            RHS
                          my row    1
            BOUNDS
             UP my set    y 1       4
            ENDATA
            """,
            "N 1\nM 1\n@VARSBEGIN\ny 1 -1\n@CONSTRSBEGIN\nmy row"));

    [Fact]
    public void A_surplus_field_is_not_lost_by_reading_fixed_columns() => AssertRefused(6, "fields", () => Read("m.mps", """
        ROWS
         N  a
         L  b
         L  c
        COLUMNS
            x         a         1              b         1              c
        ENDATA
        """));

    [Theory]
    [InlineData(3, "set")]
    [InlineData(3, "")]
    [InlineData(40, "set")]
    public void A_line_may_hold_any_number_of_pairs(int count, string set)
    {
        string Each(Func<int, string> text) => string.Concat(Enumerable.Range(1, count).Select(text));
        string pairs = Each(k => $" r{k} {k}");
        Model model = Read(
            "m.mps",
            $"ROWS\n{Each(k => $" G r{k}\n")}COLUMNS\n x{pairs} $ a b\nRHS\n {set}{pairs}\nRANGES\n {set}{pairs}\nENDATA");
        Facts.AssertEqual("leader\nvar x >= 0\n" + Each(k => $"r{k}: {k} <= {k} x <= {2 * k}\n"), model);
        AssertWarned("more than two pairs");
    }

    [Fact]
    public void A_column_that_comes_back_is_one_column()
    {
        Facts.AssertEqual(
            Samples.Blp,
            Read("m.mps", Samples.Mps.Replace(" año low 1\n", "").Replace("\nRHS", "\n año low 1\nRHS"), Samples.Aux));
        AssertWarned("not together");
    }

    [Theory]
    [InlineData(" G low", " G cap", 6, "already a row named 'cap'")]
    [InlineData(" G low", " X low", 6, "N, L, G or E")]
    [InlineData("z band 1", "z bnad 1", 15, "Did you mean 'band'?")]
    [InlineData("z band 1", "z band", 15, "number of fields")]
    [InlineData("z band 1", "z band nan", 15, "'nan' is not a finite number")]
    [InlineData("z band 1", "z band 1e20", 15, "too large")]
    [InlineData("z band 1", "y band 1", 15, "second entry")]
    [InlineData("z band 1", "año cap 1", 15, "second entry")]
    [InlineData("12.25", "12,25", 17, "decimal comma")]
    [InlineData("B band 6", "B cap 6", 18, "second value")]
    [InlineData("LO B y -1", "LO B w -1", 23, "no column named 'w'")]
    [InlineData("LO B y -1", "LO B y", 23, "number of fields")]
    [InlineData("LO B y -1", "LO B año 11", 23, "lower bound 11 above its upper bound 10")]
    [InlineData("LO B y -1", "SC B y 1", 23, "semi-continuous")]
    [InlineData("'INTEND'", "'SOSORG'", 12, "SOS")]
    [InlineData("ENDATA", "SOS\n S2 s\nENDATA", 26, "type 2")]
    [InlineData("ENDATA", "QUADOBJ\n y nope 1\nENDATA", 26, "no column named")]
    [InlineData("ENDATA", "QCMATRIX cap\n y y 1\nENDATA", 25, "QCMATRIX holds quadratic")]
    [InlineData("ENDATA", "ENDATA\nNAME q\nQMATRIX\n y y 1\nENDATA", 27, "QMATRIX holds products after")]
    [InlineData("RANGES", "RANGE", 19, "'RANGE' starts neither")]
    [InlineData("RANGES", "RHS", 19, "repeated")]
    [InlineData("ENDATA\n", "", 24, "ends before ENDATA")]
    public void A_fault_names_its_line(string good, string bad, int line, string words) =>
        AssertRefused(line, words, () => Read("m.mps", Samples.Mps.Replace(good, bad)));
}
