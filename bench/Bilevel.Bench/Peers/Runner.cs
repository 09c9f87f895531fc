using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers.Solvers;
using Bilevel.Reformulation;

namespace Bilevel.Bench.Peers;

/// <summary>Runs solvers on instances, each run in a process of its own, and saves each as it ends.</summary>
/// <param name="folder">Where the runs and the installed tool go.</param>
/// <param name="limit">The seconds for each run; null for each instance's default.</param>
/// <param name="tool">Our executable; null to install it.</param>
/// <param name="isPinned">Whether each run has one core to itself, and our tool is charged for its whole process.</param>
internal sealed class Runner(string folder, double? limit, string? tool, bool isPinned)
{
    /// <summary>The shortest limit that is tried for a first point.</summary>
    public const double FirstProbe = 0.125;

    // Covers start-up, reading, and a solver that looks at its clock too seldom.
    private const double GraceSeconds = 10;

    private readonly ResultStore<Run> store = new(Path.Combine(folder, "runs"));
    private readonly ConcurrentQueue<int> idleCores = new(AllowedCores());

    // What the programs around a run take, which no user waits for.
    private double overhead;

    public void Discard(Instance[] instances, IEnumerable<Contender> contenders) =>
        JobsOf(instances, contenders).ForEach(job => store.Discard(job.Key));

    /// <summary>Makes the runs that are not saved yet.</summary>
    public async Task Complete(Instance[] instances, IEnumerable<Contender> chosen, int atOnce, CancellationToken cancellation)
    {
        List<Job> missing = JobsOf(instances, chosen).FindAll(job => store.Find(job.Key) is null);
        if (missing.Any(job => job.Contender.IsOurs))
        {
            tool ??= await InstalledTool.Install(Path.Combine(folder, "tool"), cancellation);
            overhead = await ChildProcess.Overhead(Pinning(idleCores.First()), cancellation);
        }

        await Jobs.Run(missing, atOnce, async (job, token) => store.Save(job.Key, await Measure(job, token)), cancellation);
    }

    /// <summary>The saved runs, by instance.</summary>
    public Contest[] Contests(Instance[] instances, IEnumerable<Contender> contenders) =>
    [
        .. from job in JobsOf(instances, contenders)
           let run = store.Find(job.Key)
           where run is not null
           group (job.Contender, run) by job.Instance into runs
           select new Contest(runs.Key, runs.ToDictionary()),
    ];

    private List<Job> JobsOf(Instance[] instances, IEnumerable<Contender> contenders) =>
    [
        .. from instance in instances
           from contender in contenders
           where contender.Takes(instance)
           select new Job(instance, contender, limit ?? instance.DefaultLimit),
    ];

    private static IEnumerable<int> AllowedCores()
    {
        long mask = OperatingSystem.IsLinux() ? Process.GetCurrentProcess().ProcessorAffinity : 0;
        return Enumerable.Range(0, 64).Where(core => ((mask >> core) & 1) == 1);
    }

    private async Task<Run> Measure(Job job, CancellationToken cancellation)
    {
        Model model = job.Instance.Read();
        ChildProcess child = await Launch(job, cancellation);
        bool isMibs = job.Contender == Contender.Mibs;
        Answer? answer = isMibs ? Mibs.Parse(child) : Parse(child.Output);
        string? fault =
            answer is null && child.WasKilled ? "it was killed, past its limit or out of memory"
            : answer is null ? $"it ended with code {child.ExitCode} and no answer: {child.Errors.Split('\n')[0]}"
            : isMibs ? null
            : Kkt.Covers(model) ? PointCheck.Fault(model, job.Instance.Relax, answer)
            : job.Contender.IsOurs || Restatement.IsNeeded(model) ? null
            : PointCheck.SingleLevelFault(model, job.Instance.Relax, answer);
        if (job.Contender.IsOurs && job.Instance.TimesFirstPoint && answer?.Objective is not null)
        {
            answer = answer with { FirstPoint = Math.Min(child.Seconds, await FirstPoint(job, answer.Seconds, cancellation)) };
        }

        double seconds = answer is null || (isPinned && job.Contender.IsOurs) ? child.Seconds : answer.StartUp + answer.Seconds;
        return new(
            answer is null ? null : answer with { Values = null }, fault, model.Leader.Sign, job.Limit, child.Megabytes, seconds);
    }

    // The tool does not say when it found a point, so it is run with doubling limits until it returns one.
    private async Task<double> FirstPoint(Job job, double knownWithin, CancellationToken cancellation)
    {
        for (double probe = FirstProbe; probe < knownWithin; probe *= 2)
        {
            ChildProcess child = await Launch(job with { Limit = probe }, cancellation);
            if (Parse(child.Output)?.Objective is not null)
            {
                return child.Seconds;
            }
        }

        return double.PositiveInfinity;
    }

    private async Task<ChildProcess> Launch(Job job, CancellationToken cancellation)
    {
        string seconds = job.Limit.ToString(CultureInfo.InvariantCulture);
        string[] command = job.Contender.Threads is int threads
            ? [tool!, "solve", .. job.Instance.Arguments, "--threads", $"{threads}", "--time-limit", seconds, "--json", "--quiet"]
            : job.Contender == Contender.Mibs ? Mibs.Command(job.Instance, seconds) :
            [
                Path.Combine(AppContext.BaseDirectory, "Bilevel.Bench"), "peer", job.Contender.Name,
                JsonSerializer.Serialize(job.Instance, Json.Options), seconds,
            ];
        if (!idleCores.TryDequeue(out int core))
        {
            throw new BenchmarkException("The benchmark needs Linux, and for each job one of its first 64 cores.");
        }

        try
        {
            ChildProcess child = await ChildProcess.Run([.. Pinning(core), .. command], job.Limit + GraceSeconds, cancellation);
            return child with { Seconds = child.Seconds - overhead };
        }
        finally
        {
            idleCores.Enqueue(core);
        }
    }

    private string[] Pinning(int core) => isPinned ? ["taskset", "--cpu-list", $"{core}"] : [];

    // A native solver may print before the answer does, and after it.
    private static Answer? Parse(string output)
    {
        try
        {
            string json = output[Math.Max(0, output.IndexOf('{'))..(output.LastIndexOf('}') + 1)];
            return JsonSerializer.Deserialize<Answer>(json, Json.Options);
        }
        catch (Exception exception) when (exception is JsonException or ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    /// <summary>A run to make. Its key holds the limit and the gap, so that runs with others are never mixed in.</summary>
    private sealed record Job(Instance Instance, Contender Contender, double Limit)
    {
        public string Key => FormattableString.Invariant($"{Contender.Name} {Instance.Name} {Limit}s {Instance.Gap}").TrimEnd();

        public override string ToString() => Key;
    }
}
