namespace Bilevel.Tests.Docs;

/// <summary>
/// Runs a test in a scratch folder with a copy of the examples, as a reader would in a clone. The working folder, the console
/// and the culture belong to the whole process, so no other test runs meanwhile.
/// </summary>
[CollectionDefinition(nameof(InExamplesFolder), DisableParallelization = true)]
[Collection(nameof(InExamplesFolder))]
public abstract class InExamplesFolder : IDisposable
{
    private readonly string before = Environment.CurrentDirectory;
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("bilevel-docs-");

    protected InExamplesFolder()
    {
        DirectoryInfo examples = folder.CreateSubdirectory("examples");
        examples.CreateSubdirectory("data");
        foreach (string file in Directory.GetFiles(Repository.PathOf("examples"), "*", SearchOption.AllDirectories))
        {
            File.Copy(file, Path.Combine(examples.FullName, Path.GetRelativePath(Repository.PathOf("examples"), file)));
        }

        Environment.CurrentDirectory = folder.FullName;
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = before;
        folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }
}
