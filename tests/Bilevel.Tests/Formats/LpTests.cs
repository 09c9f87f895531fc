namespace Bilevel.Tests.Formats;

public class LpTests : Scratch
{
    [Fact]
    public void The_sample_reads_with_no_warning()
    {
        Facts.AssertEqual(Samples.Blp, Read("m.lp", Samples.Lp, Samples.IndexAux));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("max 2x + y + 3\nst\nx + y < 4\nend", "var x, y >= 0\nmax 2x + y + 3\nc1: x + y <= 4")]
    [InlineData("min\no:\n+1 x\ns.t.\nr:\n+1 x\n-2 x\n=> -4\nend", "var x >= 0\nmin x\nr: -x >= -4")]
    [InlineData(
        "min: x\nsuch that 2 <= x\n c1: -x = 1 end: x >= 0\nend",
        "var x >= 0\nmin x\nc1_: x >= 2\nc1: -x = 1\nend: x >= 0")]
    [InlineData("min u[0,1] + f(a,b)\nend", "var \"u[0,1]\", \"f(a,b)\" >= 0\nmin \"u[0,1]\" + \"f(a,b)\"")]
    [InlineData("min x + y\nbounds\n-inf <= x <= +INF\n3 >= y >= -1\nend", "var x\nvar y in [-1, 3]\nmin x + y")]
    [InlineData("min x + y\nbounds\nx = 2\ninf >= y\nbin y\ngen\nsemi\nend", "var x = 2\nvar y binary\nmin x + y")]
    [InlineData("min x\nst\n r: 0 >= -1\n s: >= 0\nend", "var x >= 0\nmin x\nr: 0 >= -1\ns: 0 >= 0")]
    [InlineData(
        "min gen\nst\ngen + max >= 1\nbounds\ngen free\ngenerals\n gen\nmax\nend",
        "var gen integer\nvar max integer >= 0\nmin gen\nc1: gen + max >= 1")]
    [InlineData("min x-y\nst\n r: -y-x+z >= -2\n y <= 1\nend", "var x, y, z >= 0\nmin x-y\nr: z-x-y >= -2\nc2: y <= 1")]
    [InlineData("min u[1]-u(2)+u[3]\nend", "var \"u[1]\", \"u(2)\", \"u[3]\" >= 0\nmin \"u[1]\" - \"u(2)\" + \"u[3]\"")]
    [InlineData(
        "min x + 1 subject to r: x >= -2 bounds x <= 4 generals x end", "var x integer in [0, 4]\nmin x + 1\nr: x >= -2")]
    [InlineData("min x st 2 bin + x >= 1 bounds x free End", "var x\nvar bin >= 0\nmin x\nc1: 2 bin + x >= 1")]
    [InlineData("min x + 2 bin\nst\n 1 <= 3 gen\nend", "var x, bin, gen >= 0\nmin x + 2 bin\nc1: 3 gen >= 1")]
    [InlineData("min x + bin + y\ngenerals x bin y\nend", "var x, bin, y integer >= 0\nmin x + bin + y")]
    public void Spellings_of_other_programs_are_read(string lp, string blp)
    {
        Facts.AssertEqual("leader\n" + blp, Read("m.lp", lp));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("min x\nst\n r: x - 1 >= 2\nend", "var x >= 0\nmin x\nr: x >= 3", "m.lp:3: A constant")]
    [InlineData("min x\nbounds\n x = 0\nbinary\n x\nend", "var x integer = 0\nmin x", "tighter bounds")]
    [InlineData("min x\nbounds\n X <= 1\nend", "var x >= 0\nvar X in [0, 1]\nmin x", "'X' is in no row")]
    [InlineData("min gen\ngenerals\ngen\nend", "var gen >= 0\nmin gen", "read as a keyword")]
    [InlineData("min a + b\nbinary a general b\nend", "var a binary\nvar b integer >= 0\nmin a + b", "'general' was read")]
    [InlineData("min f[a-b]-y+y\nbounds\n f[a-b] free\nend", "var \"f[a-b]\"\nvar y >= 0\nmin \"f[a-b]\"", "one name")]
    [InlineData("min t(8:30,[1e+3])_a\nend", "var \"t(8:30,[1e+3])_a\" >= 0\nmin \"t(8:30,[1e+3])_a\"", "at ':'")]
    [InlineData("min x\nst\n up-to-1: x <= 1\nend", "var x >= 0\nmin x\n\"up-to-1\": x <= 1", "'up-to-1' was read")]
    [InlineData("min Le-Mans\nst\n Le-Mans >= 1\nend", "var Le, Mans >= 0\nmin Le-Mans\nc1: Le-Mans >= 1", "'Mans' occurs")]
    public void Disputed_cases_are_warned_of(string lp, string blp, string warning)
    {
        Facts.AssertEqual("leader\n" + blp, Read("m.lp", lp));
        AssertWarned(warning);
    }

    [Theory]
    [InlineData("Minimize", "Least", 2, "'Minimize' or 'Maximize'")]
    [InlineData("3 y", "3 y + [ y^3 ] / 2", 3, "quadratic terms as")]
    [InlineData("2y", "2y * z", 6, "Quadratic")]
    [InlineData("2y", "2,5y", 6, "decimal comma")]
    [InlineData("2y", "2(y + z)", 6, "no parentheses")]
    [InlineData("2y", "2(y+z)", 6, "no parentheses")]
    [InlineData("2y", "y[Le - Mans]", 6, "without spaces")]
    [InlineData(" año\nEnd", " año semis y\nEnd", 13, "semi-continuous variables")]
    [InlineData("2y", "nan y", 6, "not a finite number")]
    [InlineData("2y", "1e20 y", 6, "too large")]
    [InlineData("2y", "y z", 6, "Expected an operator")]
    [InlineData(">= 10", ">= z", 6, "Expected a number")]
    [InlineData(">= 10", ">= 10 - z", 6, "end of the row")]
    [InlineData(">= 10", "= 1 -> z >= 1", 6, "Indicator")]
    [InlineData("low:", "cap:", 6, "already a row")]
    [InlineData("y <= 6", "y >= 6", 7, "same way")]
    [InlineData("año <= 10", "año <= -1", 9, "lower bound 0 above")]
    [InlineData("Generals", "Semi-Continuous", 12, "semi-continuous variables")]
    [InlineData("Generals\n año", "SOS\n s: S2:: y:1 z:2", 13, "type 2")]
    [InlineData("Generals\n año", "Lazy Constraints\n y <= 1", 12, "Lazy Constraints")]
    [InlineData("End", "", 13, "ends before 'End'")]
    [InlineData("End", "End\n y <= 1", 15, "after 'End'")]
    public void A_fault_names_its_line(string good, string bad, int line, string words) =>
        AssertRefused(line, words, () => Read("m.lp", Samples.Lp.Replace(good, bad)));
}
