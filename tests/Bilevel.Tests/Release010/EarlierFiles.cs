namespace Bilevel.Tests.Release010;

/// <summary>The files in this folder, which release 0.1.0 wrote.</summary>
internal static class EarlierFiles
{
    /// <summary>Copies them all, with the paths inside them moved along, and returns each copy's text by its path.</summary>
    public static Dictionary<string, string> CopyTo(string folder)
    {
        string source = Repository.PathOf("tests/Bilevel.Tests/Release010");
        Dictionary<string, string> copies = [];
        foreach (string file in Directory.EnumerateFiles(source, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Join(folder, Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.WriteAllText(copy, copies[copy] = File.ReadAllText(file).Replace("/study", folder.Replace('\\', '/')));
        }

        return copies;
    }
}
