using System.Text;

namespace Bilevel.Tests.Formats;

public class TableTests : Scratch
{
    [Theory]
    [InlineData("hour,demand\n1,1234.5\n2,-0.25\n")]
    [InlineData("\ufeffHOUR;Demand (MW)\r\n1,0;1.234,5\r\n2;-0,25\r\n")]
    [InlineData("Load by hour, in MW\n\n,,\nnote,Demand,Hour\n\"a,\nb\",\"1,234.50\",1.0\n\n,−0.25,02\n,,\n")]
    [InlineData("sep=|\nhour | demand\n1 | 1 234.5\n2 | (0.25)\nTotal | 1234.25\n\nSource: our own meters\n")]
    [InlineData("hour\tdemand\tsize\r1\t$1234.5\t5\" pipe\r2\t-25%\t\r")]
    [InlineData("# saved by a script\nhour,demand,\n1,1.2345E3,\nhour,demand,\n2,-.25")]
    public void A_table_reads_the_same_however_it_was_saved(string csv) => Assert.All(
        [Encoding.UTF8, Encoding.Unicode],
        encoding => Assert.Equal([("x[1]", 1234.5), ("x[2]", -0.25)], Bounds(encoding.GetBytes(csv))));

    [Theory]
    [InlineData("hour,demand\n1,1.234\n", 1.234)]
    [InlineData("hour;demand\n1;1.234\n2;0.5\n", 1.234)]
    [InlineData("hour;demand\n1;1.234\n2;0,5\n", 1234)]
    [InlineData("hour;demand;other\n1;1,234;0,5\n", 1.234)]
    [InlineData("hour,demand\n1,\"1,234\"\n2,\"1,000,000\"\n", 1234)]
    public void The_other_numbers_tell_what_a_separator_means(string csv, double first) =>
        Assert.Equal(first, Bounds(csv)[0].Upper);

    [Theory]
    [InlineData("2026-01-31 00:00", "2026-01-31 18:00", "31.01.2026", "31.1.2026 18:00:00")]
    [InlineData("2026-01-02", "2026-01-31", "1/2/2026 12:00 AM", "1/31/2026 12:00 AM")]
    [InlineData("01/02/2026", "2026-01-31", "01/02/2026", "31 Jan 2026")]
    [InlineData("2026-10-25 02:00+02:00", "2026-10-25 02:00+01:00", "2026-10-25T02:00:00+0200", "2026-10-25T02:00+01:00")]
    [InlineData("01:00", "13:30", "1:00:00", "1:30 PM")]
    public void Dates_and_times_have_one_spelling(string first, string second, string firstSaved, string secondSaved) =>
        Assert.Equal([($"x[{first}]", 1), ($"x[{second}]", 2)], Bounds($"hour;demand\n{firstSaved};1\n{secondSaved};2\n"));

    [Theory]
    [InlineData("hour;demand\n1;5\n\n2;1,234\n", 4, "Column 2 ('demand'): '1,234' may be 1234 or 1.234")]
    [InlineData("hour;demand\n1;1.234\n", 2, "may be 1.234 or 1234")]
    [InlineData("title\nhour,demand\n1,5\n2,n/a\n", 4, "Column 2 ('demand'): 'n/a' is no number")]
    [InlineData("hour,demand\n1,5\n2\n", 3, "Column 2 ('demand'): The cell is empty")]
    [InlineData("demand,hour\n5,1\n6,\n", 3, "Column 2 ('hour'): The key is missing")]
    [InlineData("hour,demand\n1,5\n1.0,6\n", 3, "Column 1 ('hour'): The key 1 is repeated from line 2")]
    [InlineData("hour,demand\n1,5\n2,6,5\n", 3, "has 3 cells, but the header has 2")]
    [InlineData("hour,demand\n1,\"5\n2,6\n", 2, "quote on this line is not closed")]
    [InlineData("huor,demand\n1,5\n", 1, "Did you mean 'huor'?")]
    [InlineData("", 1, "No header has the key column 'hour'")]
    public void A_fault_is_placed_in_the_table(string csv, int line, string words) =>
        Assert.Equal(PathOf("t.csv"), AssertRefused(line, words, () => Bounds(csv)).File);

    [Theory]
    [InlineData("t.demand[3]", "t.csv has no line with the key 3 in column 1")]
    [InlineData("t.demnad[1]", "t.csv:1 has no column 'demnad'. Did you mean 'demand'?")]
    [InlineData("t.cost[1]", "has 'cost' in columns 3 and 4")]
    public void What_the_table_lacks_is_placed_in_the_model(string cell, string words) =>
        Assert.Equal(PathOf("m.blp"), AssertRefused(3, words, () => Bounds("hour,demand,Cost,COST\n1,5,1,2\n", cell)).File);

    [Theory]
    [InlineData("hour,demand\n", "t.csv:1: The table has no lines")]
    [InlineData("hour,demand\nsouth,1\nSouth.,2\n", "t.csv:3: 'South.' is not the same text as 'south' at")]
    [InlineData("hour,demand\nSüd,1\nSu\u0308d,2\n", "is not the same text as 'Süd'")]
    [InlineData("hour,demand\n1,1\n2,2\nTotal,3\n", "t.csv:4: This line and all below it were taken for a total")]
    public void A_likely_slip_is_warned_of(string csv, string words)
    {
        Bounds(csv);
        AssertWarned(words);
    }

    [Fact]
    public void A_key_may_hold_what_names_are_made_of()
    {
        Bounds("hour;demand\n\"a,b]\";1\n=1+1;2\n-3;3\n");
        Solution solution = Solver.Solve(ModelFile.Read(PathOf("m.blp"))).Solution;
        Assert.Equal(["a,b]", "=1+1", "-3"], Assert.Single(solution.Tables).Entries.Select(entry => entry.Keys[0]));
        Assert.Equal(
            "\"hour\",\"value\"\r\n\"a,b]\",1\r\n\"'=1+1\",2\r\n-3,3\r\n",
            File.ReadAllText(Assert.Single(SolutionFile.WriteTables(solution, PathOf("out")))));
    }

    [Fact]
    public void A_table_can_be_given_as_text()
    {
        const string Text = "table hours[hour] from \"none.csv\"\nleader\n var x[t in hours] <= hours.most[t]";
        var data = new ModelData { TableTexts = new Dictionary<string, string> { ["hours"] = "hour,most\n7,2.5\n" } };
        Assert.Equal(2.5, ModelFile.ParseWith(Text, data).FindVariable("x[7]").Upper);
        Assert.Empty(ModelFile.FindTables(Save("text.blp", Text), data));
    }

    [Fact]
    public void A_written_table_stays_text_in_its_folder_and_spares_the_inputs()
    {
        Model model = ModelFile.Parse("""
            leader
            var "../x[ @y]", "../x[a;-1]", "X[1]", x[1] in [1, 1]
            follower
            x[1]: x[1] >= 0
            """);
        Solution solution = Solver.Solve(model).Solution;
        IReadOnlyList<string> paths = SolutionFile.WriteTables(solution, Folder);
        Assert.Equal(["_._x.csv", "X.csv", "x.2.csv", "x.dual.csv"], paths.Select(path => Path.GetRelativePath(Folder, path)));
        Assert.EndsWith("\"' @y\",1\r\n\"a;'-1\",1\r\n", File.ReadAllText(paths[0]));
        AssertRefused(null, "already in use", () => SolutionFile.WriteTables(solution, Folder, paths[1]));
    }

    private (string Name, double Upper)[] Bounds(string csv, string cell = "t.demand[h]") =>
        Bounds(Encoding.UTF8.GetBytes(csv), cell);

    private (string Name, double Upper)[] Bounds(byte[] csv, string cell = "t.demand[h]")
    {
        Save("t.csv", csv);
        string text = $"table t[hour] from \"t.csv\"\nleader\nvar x[h in t] <= {cell}\nmaximize sum(x[h] for h in t)";
        return [.. Read(Save("m.blp", text)).Variables.Select(variable => (variable.Name, variable.Upper))];
    }
}
