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
        Option<string[]> solvers = new("--solvers")
        {
            Description = "The solvers to run; the others' saved runs are still reported [default: all]",
            AllowMultipleArgumentsPerToken = true,
        };
        solvers.AcceptOnlyFromAmong([.. all.Select(contender => contender.Name)]);
        Option<int> jobs = new("--jobs") { Description = "Runs at a time, each on one thread", DefaultValueFactory = _ => 1 };
        RunOptions.RequireRange(jobs, 1, Environment.ProcessorCount);

        Command command = new("peers", "Times the tool beside SCIP and HiGHS on the reference instances.") { solvers, jobs };
        RunOptions options = new(command, all);
        command.SetAction((line, cancellation) => BenchmarkException.Guard(async () =>
        {
            var chosen = line.GetValue(solvers) is [_, ..] names ? all.IntersectBy(names, contender => contender.Name) : all;
            Contest[] contests = await options.Run(line, chosen, line.GetValue(jobs), cancellation);
            Contender[] present = [.. all.Where(contender => contests.Any(contest => contest.Runs.ContainsKey(contender)))];
            Svg.Save(PerformanceProfile.Of(contests, present), options.PathOf(line, "profile.svg"));
            return options.Conclude(line, contests, PeersReport.Of(contests, present));
        }));
        return command;
    }

    public static Command CreateChild()
    {
        Argument<string> solver = new("solver"), name = new("instance");
        Argument<double> limit = new("seconds");
        Command command = new("peer", "Solves one instance with one peer.") { solver, name, limit };
        command.Hidden = true;
        command.SetAction(line =>
        {
            Contender peer = Contender.Peers.Single(contender => contender.Name == line.GetValue(solver));
            Instance instance = Instance.Matching([line.GetRequiredValue(name)]).First(row => row.Name == line.GetValue(name));
            Console.WriteLine(JsonSerializer.Serialize(Peer.Solve(peer, instance, line.GetValue(limit)), Json.Options));
        });
        return command;
    }
}
