namespace Bilevel.Bench.Harness;

/// <summary>The command-line tool as users get it, precompiled.</summary>
internal static class PublishedTool
{
    private const string Project = "src/Bilevel.Cli";

    /// <summary>Publishes the tool from the source tree that holds this program, and returns the executable.</summary>
    public static async Task<string> Publish(string folder, CancellationToken cancellation)
    {
        string? root = AppContext.BaseDirectory;
        while (root is not null && !Directory.Exists(Path.Combine(root, Project)))
        {
            root = Path.GetDirectoryName(root);
        }

        if (root is null)
        {
            throw new BenchmarkException($"No folder above this program holds {Project}. Name the executable with --tool.");
        }

        Console.Error.WriteLine($"Publishing the tool to {folder}");
        string[] command =
            ["dotnet", "publish", Path.Combine(root, Project), "-c", "Release", "-o", folder, "--disable-build-servers"];
        ChildProcess build = await ChildProcess.Run(command, killAfter: 600, cancellation);
        return build.ExitCode == 0
            ? Path.GetFullPath(Path.Combine(folder, "Bilevel.Cli"))
            : throw new BenchmarkException($"The tool could not be published.\n{build.Output}{build.Errors}");
    }
}
