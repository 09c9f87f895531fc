using System.CommandLine;
using System.Text.Json;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers.Solvers;

namespace Bilevel.Bench.Peers;

/// <summary>The command <c>peers</c>, and the hidden one that is each peer's process.</summary>
internal static class PeersCommand
{
    public static Command Create()
    {
        Contender[] all = [Contender.Ours, .. Contender.Peers];
        Option<int?> sample = new("--sample") { Description = "Run only so many instances of each family, evenly spaced" };
        RunOptions.RequireRange(sample, 1, 1e6);
        Command command = new("peers", "Times the tool beside SCIP and HiGHS on the reference instances.") { sample };
        RunOptions options = new(command, all, isPinned: true);
        command.SetAction((line, cancellation) => BenchmarkException.Guard(async () =>
        {
            Instance[] matching = Instance.Matching(options.Filters(line));
            Instance[] instances = Instance.Sample(matching, line.GetValue(sample) ?? matching.Length);
            Contest[] contests = await options.Run(line, instances, cancellation);
            Contender[] present = [.. all.Where(contender => contests.Any(contest => contest.Runs.ContainsKey(contender)))];
            Svg.Save(PerformanceProfile.Of(contests, present), options.PathOf(line, "profile.svg"));
            return options.Conclude(line, contests, PeersReport.Of(contests, present, matching.Length));
        }));
        return command;
    }

    public static Command CreateChild()
    {
        Argument<string> solver = new("solver"), json = new("instance");
        Argument<double> limit = new("seconds");
        Command command = new("peer", "Solves one instance with one peer.") { solver, json, limit };
        command.Hidden = true;
        command.SetAction(line =>
        {
            Contender peer = Contender.Peers.Single(contender => contender.Name == line.GetValue(solver));
            Instance instance = JsonSerializer.Deserialize<Instance>(line.GetRequiredValue(json), Json.Options)!;
            Console.WriteLine(JsonSerializer.Serialize(Peer.Solve(peer, instance, line.GetValue(limit)), Json.Options));
        });
        return command;
    }
}
