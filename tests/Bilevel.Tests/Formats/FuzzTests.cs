using System.Text;
using System.Text.RegularExpressions;

namespace Bilevel.Tests.Formats;

/// <summary>A mutated file must give a model or a ModelException. BILEVEL_FUZZ_ROUNDS makes the search longer.</summary>
public class FuzzTests : Scratch
{
    private static readonly int Rounds =
        int.TryParse(Environment.GetEnvironmentVariable("BILEVEL_FUZZ_ROUNDS"), out int n) ? n : 1000;

    private static readonly string[] Splinters =
    [
        "\n", " ", "\"", "(", ")", "[", "]", "{", "}", ":", ",", "*", "$", "#", "\\", "@", "-", "=", "<=", ".", "e", "0",
        "-1", "1e19", "1e308", "1e-307", "1e999999999999", "99999999999", "inf", "nan", "null", "dual", "\\ud800", "\0",
        "\u001a", "\ufeff", "≤", "😀", "IC 1", "IB 1", "'MARKER'", "OBJSENSE", "OBJNAME", "max", "end", "st",
    ];

    [Theory]
    [InlineData("m.blp", Samples.Blp)]
    [InlineData("m.blp", Samples.Markets)]
    [InlineData("m.mps", Samples.Mps)]
    [InlineData("m.lp", Samples.Lp)]
    [InlineData("m.aux", Samples.Aux)]
    [InlineData("m.aux", Samples.IndexAux)]
    [InlineData("m.aux", "N 3 M 6 LC 3 LC 4 LC 5 LR 1 LR 2 LR 3 LR 4 LR 5 LR 6 LO 1 LO 1 LO 1 IC 1 IC 1 IC 1 IB 2")]
    public void Mutated_models_are_read_or_refused(string name, string sample)
    {
        Save("m.aux", Samples.IndexAux);
        Save("m.mps", Samples.Mps.Replace("FR B z", "UP B z 1\n UP B y 1"));
        Fuzz(name, sample, () => Read(PathOf(name.Replace("aux", "mps"))));
    }

    [Theory]
    [InlineData("m.blp", Samples.PlainBlp, "\n")]
    [InlineData("m.blp", Samples.PlainBlp, "\r\n")]
    [InlineData("m.mps", Samples.Mps, "\n")]
    [InlineData("m.mps", Samples.Mps, "\r\n")]
    public void Looking_ahead_changes_no_model_and_no_message(string name, string sample, string lineEnd)
    {
        Save("m.aux", Samples.IndexAux);
        for (int seed = 0; seed < 2 * Rounds; seed++)
        {
            // No reader looks ahead over a lone carriage return. The blanks settle the encoding.
            string text = "    \n" + Encoding.UTF8.GetString(Mutate(sample, new(seed))).Replace("\r", "");
            var (expected, actual) = (Outcome(text.Replace("\n", "\r")), Outcome(text.Replace("\n", lineEnd)));

            // Of two faults, either may be found first.
            bool hasTwo = (expected.Fault, actual.Fault) is ({ } first, { } second)
                && first.Line != second.Line && first.Problem != second.Problem;
            Assert.True(hasTwo || expected.Text == actual.Text, $"Seed {seed}:\n{expected.Text}\n{actual.Text}");
        }

        (string Text, ModelException? Fault) Outcome(string text)
        {
            List<string> warnings = [];
            try
            {
                return (Facts.Of(ModelFile.Read(Save(name, text), onWarning: warnings.Add)) + string.Concat(warnings), null);
            }
            catch (ModelException fault)
            {
                return (fault.Message, fault);
            }
        }
    }

    [Theory]
    [InlineData("m.mps")]
    [InlineData("m.lp")]
    public void Mutated_output_with_its_comments_is_read_or_refused(string name)
    {
        ThereAndBack(
            ModelFile.Parse("leader\nvar \"a b\"\nfollower f\nvar y binary\nmax y + \"a b\" + 1\n\"r 1\": 0 <= y <= 1"), name);
        Fuzz(name, File.ReadAllText(PathOf(name)), () => Read(PathOf(name)));
    }

    [Theory]
    [InlineData(SolutionFileTests.SolveOutput)]
    [InlineData(SolutionFileTests.Bobilib)]
    [InlineData("x = 1\n\"a b\" 2 # why\ndual(r)=3\n")]
    public void Mutated_points_are_read_or_refused(string sample) =>
        Fuzz("point", sample, () => SolutionFile.Read(PathOf("point")));

    private static byte[] Mutate(string sample, Random random)
    {
        List<string> pieces = [.. Regex.Split(sample, @"(\W)").Where(piece => piece != "")];
        for (int edits = random.Next(1, 4); edits > 0 && pieces.Count > 0; edits--)
        {
            int at = random.Next(pieces.Count);
            int length = Math.Min(random.Next(3) == 0 ? random.Next(12) : random.Next(2), pieces.Count - at);
            List<string> added = random.Next(4) switch
            {
                0 => [],
                1 => [.. pieces.Skip(random.Next(pieces.Count)).Take(random.Next(1, 12))],
                _ => [Splinters[random.Next(Splinters.Length)]],
            };
            pieces.RemoveRange(at, length);
            pieces.InsertRange(at, added);
        }

        byte[] bytes = Encoding.UTF8.GetBytes(string.Concat(pieces));
        if (bytes.Length > 0 && random.Next(8) == 0)
        {
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        }

        return bytes;
    }

    private void Fuzz(string name, string sample, Func<object> read)
    {
        int accepted = 0;
        for (int seed = 0; seed < Rounds; seed++)
        {
            byte[] bytes = Mutate(sample, new(seed));
            Save(name, bytes);
            Exception? fault = Record.Exception(() =>
            {
                // Whatever is accepted must also be a model that can be written down.
                if (read() is Model model)
                {
                    Assert.Null(Record.Exception(() => Facts.AssertEqual(model, Rewritten(model))));
                }
            });
            if (fault is not (null or ModelException { File: not null }))
            {
                Assert.Fail($"Seed {seed}: {fault}\n{Encoding.UTF8.GetString(bytes)}");
            }

            accepted += fault is null ? 1 : 0;
        }

        Assert.InRange(accepted, 1, Rounds - 1);

        static Model Rewritten(Model model)
        {
            using var text = new StringWriter();
            new Bilevel.Formats.BlpWriter(model, text).Write();
            return ModelFile.Parse(text.ToString());
        }
    }
}
