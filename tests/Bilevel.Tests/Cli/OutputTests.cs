using Bilevel.Cli;
using Bilevel.Tests.Formats;

namespace Bilevel.Tests.Cli;

/// <summary>Outputs that are no plain files, as a shell sets them up.</summary>
public class OutputTests : Scratch
{
    private const string Status = "Status ", Solution = "\"solver_status\"", Proof = "bilevel-certificate", Page = "</html>";

    [UnixFact]
    public void Standard_output_keeps_everything_in_order()
    {
        const string All = "solve --certificate /dev/stdout --solution /dev/fd/1 --report link";
        Shell($"ln -s /dev/stdout link; echo before >log; {All} >>log; echo after >>log");
        AssertLog("before", Proof, Status, Solution, Page, "after");
        Shell($"{{ echo before; {All}; echo after; }} >log");
        AssertLog("before", Proof, Status, Solution, Page, "after");
        Shell($"{All} | cat >log");
        AssertLog(Proof, Status, Solution, Page);
    }

    [UnixFact]
    public void Other_descriptors_keep_what_comes_before_and_after()
    {
        Shell("echo before >log; solve --solution /dev/stderr 2>>log");
        AssertLog("before", Solution);
        Shell("ln -s /dev/fd fds; { echo before >&7; solve --solution /dev/fd/7 --report fds/7; echo after >&7; } 7>log");
        AssertLog("before", "\"name\"", Solution, Page, "after");
    }

    [UnixFact]
    public void Named_pipe_is_written_to_and_stays()
    {
        // The shell holds the pipe open, so that the reader ends even if the tool never writes to it.
        Shell("""
            mkfifo pipe; ln -s pipe link; cat pipe >log & exec 7>pipe
            solve --certificate pipe; solve --solution link; exec 7>&-; wait; test -p pipe; test -L link
            """);
        AssertLog(Proof, Solution);
    }

    [UnixFact]
    public void File_behind_a_link_is_replaced_even_if_it_is_empty()
    {
        Shell("touch log; ln log twin; mkdir -p a/b; ln -s ../../log a/b/link; ln -s a/b c; solve --solution c/link");
        AssertLog(Solution);
        Assert.Empty(File.ReadAllText(PathOf("twin")));
    }

    [UnixFact]
    public void What_cannot_be_written_is_an_error_of_one_line()
    {
        File.CreateSymbolicLink(PathOf("loop"), "loop");
        File.CreateSymbolicLink(PathOf("model"), Save("model.blp", "leader\n var x >= 0\n minimize x"));
        Assert.All(["/dev/fd/987", PathOf("loop"), PathOf("model")], path =>
        {
            ChildProcess run = ToolProcess.Run(["solve", PathOf("model.blp"), "--solution", path]);
            Assert.Equal(2, run.ExitCode);
            Assert.StartsWith($"error: {path}", Assert.Single(run.Errors.Trim().Split('\n')));
        });
    }

    private void Shell(string script)
    {
        const string Start = "cd \"$1\"; tool=$2 model=$3; solve() { dotnet \"$tool\" solve \"$model\" \"$@\"; }\n";
        var shell = ChildProcess.Run(
            ["sh", "-ec", Start + script, "sh", Folder, typeof(Tool).Assembly.Location, Repository.PathOf("examples/bard1.blp")],
            input: "");
        Assert.Equal((0, ""), (shell.ExitCode, shell.Errors));
    }

    private void AssertLog(params string[] words) =>
        Assert.Matches($"(?s){string.Join(".*", words)}", File.ReadAllText(PathOf("log")));
}
