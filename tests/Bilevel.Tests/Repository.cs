namespace Bilevel.Tests;

/// <summary>The files of the checkout that the tests were built from.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot(new(AppContext.BaseDirectory));

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    public static Model Example(string name) => ModelFile.Read(PathOf($"examples/{name}.blp"));

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Bilevel.slnx")) ? folder.FullName : FindRoot(folder.Parent);
}
