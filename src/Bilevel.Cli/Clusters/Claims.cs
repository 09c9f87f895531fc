using System.Text;

namespace Bilevel.Cli.Clusters;

/// <summary>
/// Deals out the parts of a submission. They differ widely in size, so each task takes the next free one by creating a file,
/// which only one can do. The file names the task, so that a task which Slurm has requeued finds its parts again.
/// </summary>
internal sealed class Claims(string submission, int task)
{
    private readonly string folder = Directory.CreateDirectory(Path.Join(submission, "claims")).FullName;
    private readonly byte[] owner = Encoding.ASCII.GetBytes(FormattableString.Invariant($"{task}\n"));

    /// <summary>This task's parts. Each is only claimed when it is asked for.</summary>
    public IEnumerable<int> Take(int[] parts, Action<int> onTaken)
    {
        foreach (int part in parts.Where(Claim))
        {
            onTaken(part);
            yield return part;
        }
    }

    private bool Claim(int part)
    {
        string path = Path.Join(folder, FormattableString.Invariant($"{part}"));
        try
        {
            using FileStream claim = File.Open(path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite);
            claim.Write(owner);
            return true;
        }
        catch (IOException) when (File.Exists(path))
        {
            return File.ReadAllBytes(path).SequenceEqual(owner);
        }
    }
}
