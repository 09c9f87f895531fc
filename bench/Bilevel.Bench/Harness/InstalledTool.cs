namespace Bilevel.Bench.Harness;

/// <summary>The command-line tool as users get it: packed and installed by the README's commands.</summary>
internal static class InstalledTool
{
    private const string Project = "src/Bilevel.Cli";

    /// <summary>Installs the tool from the source tree that holds this program, and returns the executable.</summary>
    public static async Task<string> Install(string folder, CancellationToken cancellation)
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

        Console.Error.WriteLine($"Installing the tool in {folder}");
        string packages = Path.GetFullPath(Path.Combine(folder, "packages")), tool = Path.Combine(folder, "installed");
        if (Directory.Exists(tool))
        {
            // An installed tool of the same version would be kept.
            Directory.Delete(tool, recursive: true);
        }

        string project = Path.Combine(root, Project);
        await Dotnet(["pack", project, "-c", "Release", "-p:HostOnly=true", "-o", packages, "--disable-build-servers"]);
        await Dotnet(["tool", "install", "Bilevel.Cli", "--source", packages, "--tool-path", tool]);
        return Path.GetFullPath(Path.Combine(tool, "bilevel"));

        async Task Dotnet(string[] arguments)
        {
            ChildProcess step = await ChildProcess.Run(["dotnet", .. arguments], killAfter: 900, cancellation);
            if (step.ExitCode != 0)
            {
                throw new BenchmarkException($"The tool could not be installed.\n{step.Output}{step.Errors}");
            }
        }
    }
}
