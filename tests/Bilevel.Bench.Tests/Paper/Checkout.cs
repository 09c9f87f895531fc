namespace Bilevel.Bench.Tests.Paper;

/// <summary>The checkout that the tests were built from.</summary>
internal static class Checkout
{
    public static string PathOf(string relative)
    {
        DirectoryInfo folder = new(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Bilevel.slnx")))
        {
            folder = folder.Parent!;
        }

        return Path.Combine(folder.FullName, relative);
    }
}
