namespace Bilevel.Distributed;

/// <summary>A branch that a task has handed over. Its name starts with the number of the part that it lies in.</summary>
internal sealed record SharedBranch(string Name, Part Part);

/// <summary>
/// Where tasks that have run out of parts get branches from those that are still searching. It only deals out work: what is
/// proved rests on the outcomes alone, so a branch that is lost or taken twice costs time and nothing else.
/// </summary>
internal sealed class BranchQueue(string outcomes, Pace pace)
{
    // A task that has given no sign of life for so long is not waited for.
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(20);

    private readonly string waiting = Directory.CreateDirectory(Path.Join(outcomes, "waiting")).FullName;
    private readonly string busy = Directory.CreateDirectory(Path.Join(outcomes, "busy")).FullName;
    private readonly string request = Path.Join(outcomes, "wanted");
    private readonly string own = $"{Guid.NewGuid():N}";

    // By task: the time stamp of its sign, and when that was first seen. The clocks of two nodes need not agree.
    private readonly Dictionary<string, (DateTime Stamp, TimeSpan Seen)> signs = [];

    private string OwnSign => Path.Join(busy, own);

    /// <summary>How many branches the waiting ones fall short of a number; 0 until some task has run out of parts.</summary>
    public int Shortfall(int stock) =>
        File.Exists(request) ? stock - Directory.EnumerateFiles(waiting, "*.json").Take(stock).Count() : 0;

    public void Offer(SharedBranch branch) => SplitFolder.Write(Path.Join(waiting, $"{branch.Name}.json"), branch);

    /// <summary>Drops what an earlier attempt at a part has left waiting.</summary>
    public void Withdraw(int part) => Array.ForEach(Directory.GetFiles(waiting, $"{part}-*.json"), File.Delete);

    public void SayBusy() => File.WriteAllBytes(OwnSign, [0]);

    public void SayIdle() => File.Delete(OwnSign);

    /// <summary>Takes a waiting branch, if there is one. Its file becomes this task's sign of life.</summary>
    public SharedBranch? TryTake()
    {
        // The shortest file has the fewest decisions, and so probably the most work.
        foreach (FileInfo file in new DirectoryInfo(waiting).GetFiles("*.json").OrderBy(file => file.Exists ? file.Length : 0))
        {
            try
            {
                // Of several tasks that rename one file, one succeeds.
                File.Move(file.FullName, OwnSign, overwrite: true);
                if (SplitFolder.Read<SharedBranch>(OwnSign) is SharedBranch branch)
                {
                    return branch;
                }
            }
            catch (FileNotFoundException)
            {
                // Another task was faster.
            }
        }

        return null;
    }

    /// <summary>Asks the busy tasks for branches. False if none is alive.</summary>
    public bool TryAsk()
    {
        bool isAnyAlive = Array.FindAll(Directory.GetFiles(busy), IsAlive).Length > 0;
        if (isAnyAlive && !File.Exists(request))
        {
            File.Open(request, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite).Dispose();
        }

        return isAnyAlive;
    }

    private bool IsAlive(string sign)
    {
        DateTime stamp = File.GetLastWriteTimeUtc(sign);
        if (signs.GetValueOrDefault(sign).Stamp != stamp)
        {
            signs[sign] = (stamp, pace.Now);
        }

        bool isAlive = pace.Now - signs[sign].Seen < Silence;
        if (!isAlive)
        {
            File.Delete(sign);
        }

        return isAlive;
    }
}
