using System.Text;

namespace Bilevel.Tests.Formats;

/// <summary>The readers' short cuts for large files. <see cref="FuzzTests"/> compares them with the long way.</summary>
public class LookaheadTests : Scratch
{
    [Theory]
    [InlineData("m.blp")]
    [InlineData("m.mps")]
    public void A_line_end_may_lie_anywhere_in_a_buffer(string name)
    {
        Model model = ModelFile.Parse(WrittenOut(rows: 3000));
        ModelFile.Write(model, PathOf(name));
        string text = File.ReadAllText(PathOf(name)).ReplaceLineEndings("\r\n"), facts = Facts.Of(model);
        string comment = name == "m.blp" ? "#" : "*";
        for (int shift = 0; shift < 30; shift++)
        {
            Assert.Equal(facts, Facts.Of(Read(Save(name, $"{comment}{new string(' ', shift)}\r\n{text}"))));
        }
    }

    [Fact]
    public void A_late_fault_has_its_line()
    {
        string text = WrittenOut(rows: 3000);
        AssertRefused(
            text.Count(letter => letter == '\n') + 2, "already a variable", () => Read(Save("m.blp", text + "var a,\n x7\n")));
    }

    [Fact]
    public void Plain_statements_make_no_syntax_trees()
    {
        string text = WrittenOut(rows: 1000);
        Assert.InRange(Allocated(text), 0, Allocated(text.Replace("\n", " #\n")) / 2);

        long Allocated(string content)
        {
            string path = Save("m.blp", content);
            long before = GC.GetAllocatedBytesForCurrentThread();
            ModelFile.Read(path);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    private static string WrittenOut(int rows)
    {
        var text = new StringBuilder("leader\n");
        text.AppendJoin("", Enumerable.Range(0, rows).Select(k => $"var x{k} in [0, {k}]\n"));
        text.Append("minimize ").AppendJoin(" +\n", Enumerable.Range(0, rows).Select(k => $"{k}.25 x{k}")).Append('\n');
        text.AppendJoin("", Enumerable.Range(0, rows).Select(k => $"r{k}: x{k} -\n 1.5 x{k * k % rows} <= {k}\n"));
        return text.ToString();
    }
}
