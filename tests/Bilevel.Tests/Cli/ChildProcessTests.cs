using Bilevel.Cli;

namespace Bilevel.Tests.Cli;

public class ChildProcessTests
{
    // A cluster's nodes may have other processors than the one that submits.
    [Theory]
    [InlineData("/opt/tool-1.0/Bilevel.Cli.x86-64-v4")]
    [InlineData("/opt/tool-1.0/Bilevel.Cli")]
    public void The_tool_starts_itself_through_its_launcher(string process) =>
        Assert.Equal(["/opt/tool-1.0/Bilevel.Cli"], ChildProcess.StartOf(process));
}
