using System.Text;

namespace Bilevel.Tests.Formats;

/// <summary>A test class with a temporary folder for its files, and the warnings that they gave.</summary>
public abstract class Scratch : IDisposable
{
    protected const string NoFollower = "N 0\nM 0\n";

    protected string Folder { get; } = Directory.CreateTempSubdirectory("bilevel-formats-").FullName;

    protected List<string> Warnings { get; } = [];

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Asserts a refusal on this line whose message has these words.</summary>
    protected static ModelException AssertRefused(int? line, string words, Func<object> read)
    {
        ModelException fault = Assert.Throws<ModelException>(read);
        Assert.Contains(words, fault.Message);
        Assert.Equal(line, fault.Line);
        Assert.NotNull(fault.File);
        Assert.NotEmpty(fault.Remedy);
        return fault;
    }

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected string Save(string name, string text) => Save(name, Encoding.UTF8.GetBytes(text));

    protected string Save(string name, byte[] bytes)
    {
        // Some file systems wait for the disk when a file is overwritten in place.
        File.Delete(PathOf(name));
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    protected Model Read(string path) => ModelFile.Read(path, onWarning: Warnings.Add);

    protected Model Read(string name, string text, string aux = NoFollower)
    {
        Save(Path.ChangeExtension(name, "aux"), aux);
        return Read(Save(name, text));
    }

    protected Model ThereAndBack(Model model, string name)
    {
        ModelFile.Write(model, PathOf(name), Warnings.Add);
        return ModelFile.Read(PathOf(name));
    }

    protected void AssertWarned(string words) => Assert.Single(Warnings, warning => warning.Contains(words));
}
