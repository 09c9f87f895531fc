using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Bilevel.Formats;

namespace Bilevel.Tests.Formats;

/// <summary>Files as people save them, files that are damaged, and files past the limits.</summary>
public class SavedFileTests : Scratch
{
    private static readonly Dictionary<string, Func<string, byte[]>> Savers = new()
    {
        ["UTF-8 with a mark"] = text => Encoding.UTF8.GetBytes("\ufeff" + text),
        ["UTF-16 with a mark"] = text => Encoding.Unicode.GetBytes("\ufeff" + text),
        ["UTF-16"] = Encoding.Unicode.GetBytes,
        ["UTF-16BE with a mark"] = text => Encoding.BigEndianUnicode.GetBytes("\ufeff" + text),
        ["UTF-16BE"] = Encoding.BigEndianUnicode.GetBytes,
        ["UTF-32 with a mark"] = text => Encoding.UTF32.GetBytes("\ufeff" + text),
        ["Latin-1"] = Encoding.Latin1.GetBytes,
        ["Windows-1252 dashes"] = text => Encoding.Latin1.GetBytes(text.Replace('-', '\u0096')),
        ["CRLF and Ctrl-Z"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n") + "\u001a"),
        ["CR"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
        ["tabs"] = text => Encoding.UTF8.GetBytes(text.Replace(' ', '\t')),
        ["no-break spaces"] = text => Encoding.UTF8.GetBytes(text.Replace(' ', '\u00a0')),
        ["blank lines"] = text => Encoding.UTF8.GetBytes("\n" + text.Replace("\n", " \n\n")),
        ["indented"] = text => Encoding.UTF8.GetBytes(" " + text.Replace("\n", "\n ")),
        ["no last line end"] = text => Encoding.UTF8.GetBytes(text.TrimEnd()),
        ["pasted signs"] = text => Encoding.UTF8.GetBytes(text.Replace('-', '−').Replace("<=", "≤").Replace(">=", "≥")),
        ["lower-case keywords"] = text => Encoding.UTF8.GetBytes(text.ToLowerInvariant()),
        ["upper-case keywords"] = text => Encoding.UTF8.GetBytes(
            Regex.Replace(
                text,
                @"\b(leader|follower|var|integer|in|[mM]inimize|Bounds|free|End)\b",
                word => word.Value.ToUpperInvariant())),
        ["gzip"] = text => Pack(Encoding.UTF8.GetBytes(text)),
    };

    public static TheoryData<string> Ways => [.. Savers.Keys];

    [Theory]
    [MemberData(nameof(Ways))]
    public void Every_format_reads_the_same_however_it_was_saved(string way)
    {
        Save("m.aux", Savers[way](Samples.Aux));
        foreach (string format in new[] { "blp", "mps", "lp" })
        {
            Facts.AssertEqual(Samples.Blp, Read(Save($"m.{format}", Savers[way](Samples.Of(format)))));
        }

        Assert.Equal(-1.5, SolutionFile.Read(Save("point", Savers[way]("año = -1.5\n"))).Values["año"]);
        Assert.Equal(-1.5, SolutionFile.Read(Save("point", Savers[way]("{\n\"año\": -1.5 }\n"))).Values["año"]);
    }

    [Theory]
    [InlineData("UTF-8 with a mark")]
    [InlineData("UTF-16")]
    [InlineData("Latin-1")]
    [InlineData("CRLF and Ctrl-Z")]
    public void Characters_and_line_ends_survive_the_edges_of_buffers(string way)
    {
        const int Lines = 40_000;
        string text = "leader\nvar é\n" + string.Concat(Enumerable.Repeat("é<=1\n", Lines)) + "?";
        AssertRefused(Lines + 3, "'?'", () => Read(Save("m.blp", Savers[way](text))));
    }

    [Theory]
    [InlineData("m.blp")]
    [InlineData("m.mps")]
    [InlineData("m.lp")]
    public void The_locale_plays_no_part(string name)
    {
        string expected = Facts.Of(ModelFile.Parse(Samples.Blp));
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        odd.NumberFormat = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "~" };
        CultureInfo usual = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = odd;
        try
        {
            Assert.Equal(expected, Facts.Of(ThereAndBack(ModelFile.Parse(Samples.Blp), name)));
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Theory]
    [InlineData("mps")]
    [InlineData("lp")]
    public void A_model_or_aux_cut_anywhere_is_refused(string format)
    {
        string text = Samples.Of(format).TrimEnd();
        for (int length = 0; length < text.Length; length++)
        {
            Assert.Throws<ModelException>(() => Read($"m.{format}", text[..length], Samples.Aux));
        }

        for (int length = 0; length < Samples.Aux.IndexOf("\n@CONSTRSEND", StringComparison.Ordinal); length++)
        {
            Assert.Throws<ModelException>(() => Read($"m.{format}", text, Samples.Aux[..length]));
        }
    }

    [Fact]
    public void A_packed_file_cut_anywhere_or_damaged_is_refused()
    {
        byte[] packed = Pack(Encoding.UTF8.GetBytes(Samples.Blp));
        for (int length = 0; length < packed.Length - 8; length++)
        {
            Assert.Throws<ModelException>(() => Read(Save("m.blp.gz", packed[..length])));
        }

        packed[^6] ^= 1;
        AssertRefused(null, "damaged", () => Read(Save("m.blp.gz", packed)));
    }

    [Fact]
    public void Paths_that_hold_no_model_are_refused()
    {
        Directory.CreateDirectory(PathOf("folder.blp"));
        AssertRefused(null, "no such file", () => Read(PathOf("missing.mps")));
        AssertRefused(null, "folder", () => Read(PathOf("folder.blp")));
        AssertRefused(null, ".blp, .mps or .lp", () => Read(""));
        AssertRefused(null, "cannot be read", () => Read("a\0.blp"));
        AssertRefused(null, "cannot be read", () => ModelFile.Read(Save("m.lp", Samples.Lp), auxPath: ""));
        AssertRefused(null, "takes no AUX", () => ModelFile.Read(Save("m.blp", Samples.Blp), "m.aux"));
        AssertRefused(1, "not a text file", () => Read(Save("zip.blp", "PK\u0003\u0004\0\0")));
    }

    [Fact]
    public void A_file_past_a_limit_of_size_is_refused()
    {
        byte[] comments = new byte[ReaderLimits.FreelyUnpackedBytes + 1];
        Array.Fill(comments, (byte)'*');
        AssertRefused(1, "line is longer", () => Read(Save("long.mps", comments[..(ReaderLimits.LineLength + 1)])));
        for (int k = 0; k < comments.Length; k += 10_000)
        {
            comments[k] = (byte)'\n';
        }

        // A second, tiny member hides the size that the first states.
        byte[] bomb = Pack(comments);
        AssertRefused(null, "unpacks to over", () => Read(Save("bomb.mps.gz", bomb)));
        AssertRefused(null, "unpacks to over", () => Read(Save("bomb.mps.gz", [.. bomb, .. Pack("*"u8.ToArray())])));
    }

    [Fact]
    public void An_expression_past_a_limit_is_refused()
    {
        string[] names = [.. Enumerable.Range(0, 2300).Select(k => $"x{k}")];
        string sum = string.Join('+', names);
        Assert.Single(Parse(Nested(ReaderLimits.Nesting)).Leader.ObjectiveTerms.Linear);
        AssertRefused(3, "nested deeper", () => Parse(Nested(1_000_000)));
        AssertRefused(3, "characters for a number", () => Parse("0." + new string('1', ReaderLimits.NumberLength)));
        AssertRefused(3, "digits", () => Parse(string.Concat(Enumerable.Repeat("1.0000001 * ", 1000)) + "x0"));
        AssertRefused(3, "Multiplying out", () => Parse($"({sum}) * ({sum})"));

        Model Parse(string objective) => ModelFile.Parse($"leader\nvar {string.Join(',', names)}\nminimize {objective}");
        static string Nested(int depth) => new string('(', depth) + "x0" + new string(')', depth);
    }

    [Theory]
    [InlineData("blp", "#")]
    [InlineData("mps", "*")]
    [InlineData("lp", "\\")]
    public void Cancelling_stops_a_read_under_way(string format, string comment)
    {
        using var cancellation = new CancellationTokenSource();
        Save("m.aux", Samples.Aux);
        string path = Save($"m.{format}", Encoding.Latin1.GetBytes($"{comment} é\n{Samples.Of(format)}"));
        Assert.Throws<OperationCanceledException>(
            () => ModelFile.Read(path, null, _ => cancellation.Cancel(), cancellation.Token));
    }

    private static byte[] Pack(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Optimal))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }
}
