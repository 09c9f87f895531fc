using Bilevel.Tests.Docs;
using static Bilevel.Tests.Cli.ToolProcess;

namespace Bilevel.Tests.Cli;

public class OptionWordsTests : InExamplesFolder
{
    [Theory]
    [InlineData("solve examples/bard1.blp --solution --json", "--solution needs a value (FILE), but '--json' follows")]
    [InlineData("solve examples/bard1.blp --report --quiet", "--report needs a value")]
    [InlineData("solve examples/bard1.blp --certificate --jsno", "--certificate needs a value")]
    [InlineData("solve --solution= examples/bard1.blp", "--solution needs a value (FILE).")]
    [InlineData("solve examples/bard1.blp --slurm --partition --no-wait", "--partition needs a value (NAME)")]
    [InlineData("solve examples/bard1.blp --gap --json", "--gap needs a value")]
    [InlineData("check examples/bard1.blp --certificate --json", "--certificate needs a value")]
    [InlineData("batch examples --out --quiet", "--out needs a value (FOLDER)")]
    [InlineData("batch examples --out results --treads 4", "no option '--treads'. Did you mean '--threads'? See 'bilevel batch")]
    [InlineData("solve --jsno", "Did you mean '--json'?")]
    [InlineData("solve examples/bard1.blp -gap=0", "no option '-gap'. Did you mean '--gap'?")]
    [InlineData("convert examples/bard1.blp --sos.lp", "no option '--sos.lp'")]
    [InlineData("generate --case 1 --sead.blp", "no option '--sead.blp'")]
    [InlineData("--verison", "Did you mean '--version'?")]
    public void Word_with_a_dash_is_not_taken_for_a_file(string command, string message)
    {
        string[] before = Directory.GetFileSystemEntries(".");
        var (exitCode, output, errors) = RunHere(command.Split(' '));

        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains(message, errors);
        Assert.Equal(before, Directory.GetFileSystemEntries("."));
    }

    [Fact]
    public void File_that_starts_with_a_dash_can_be_named()
    {
        Assert.Equal(0, RunHere("convert", "--", "examples/bard1.blp", "-m.blp").ExitCode);
        Assert.Contains("write './-m.blp'", RunHere("solve", "-m.blp").Errors);
        Assert.Equal(0, RunHere("solve", "./-m.blp", "--solution=--json").ExitCode);
        Assert.Equal(0, RunHere("check", "--solution", "./--json", "--", "-m.blp").ExitCode);
    }
}
