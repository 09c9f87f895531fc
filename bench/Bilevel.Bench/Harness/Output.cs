namespace Bilevel.Bench.Harness;

/// <summary>The files that benchmarks leave.</summary>
internal static class Output
{
    /// <summary>Replaces a file atomically, and makes its folder if need be.</summary>
    public static void Save(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        OutputFile.WriteText(path, writer => writer.Write(text));
    }
}
