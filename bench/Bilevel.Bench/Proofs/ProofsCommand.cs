using System.CommandLine;
using System.Diagnostics;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers;

namespace Bilevel.Bench.Proofs;

/// <summary>The command <c>proofs</c>: what a certificate costs to write, to keep and to check.</summary>
internal static class ProofsCommand
{
    private const double MostSeconds = 600;

    private static readonly string[] Families = ["textbook/", "markets/", "random/case1-", "random/case2-", "random/case3-1."];

    public static Command Create()
    {
        Argument<string[]> filters = new("filters")
        {
            Description = $"Run only the models whose path contains one of these [default: {string.Join(' ', Families)}]",
        };
        Option<FileInfo> tool = new("--tool") { Description = "Our executable [default: install src/Bilevel.Cli]" };
        Command command = new("proofs", "Times the tool on one thread without a certificate and with one, and the check.")
        {
            filters, tool.AcceptExistingOnly(),
        };
        command.SetAction((line, cancellation) => BenchmarkException.Guard(async () =>
        {
            string folder = Directory.CreateDirectory(Path.Combine("artifacts", command.Name)).FullName;
            Instance[] instances = line.GetValue(filters) is [_, ..] given
                ? Instance.Matching(given)
                : Array.FindAll(Instance.Matching([]), instance => Families.Any(instance.IsIn));
            string executable =
                line.GetValue(tool)?.FullName ?? await InstalledTool.Install(Path.Combine(folder, "tool"), cancellation);
            List<Cost> costs = [];
            foreach (Instance instance in instances.Where(instance => instance.Expected is not null))
            {
                Console.Error.WriteLine(instance.Name);
                costs.Add(await Measure(executable, instance, Path.Combine(folder, "proof.cert"), cancellation));
            }

            Console.Write($"Geometric means of whole runs. Every certificate was accepted.\n\n{Report(costs)}");
            return 0;
        }));
        return command;
    }

    private static async Task<Cost> Measure(string tool, Instance instance, string certificate, CancellationToken cancellation)
    {
        string[] solve = [tool, "solve", .. instance.Arguments, "--threads", "1"];
        return new(
            instance,
            await Time(solve),
            await Time([.. solve, "--certificate", certificate]),
            await Time([tool, "check", .. instance.Arguments, "--certificate", certificate]),
            new FileInfo(certificate).Length / 1000.0);

        async Task<double> Time(string[] command)
        {
            long start = Stopwatch.GetTimestamp();
            ChildProcess run = await ChildProcess.Run(command, MostSeconds, cancellation);
            return run.ExitCode == 0
                ? Stopwatch.GetElapsedTime(start).TotalSeconds
                : throw new BenchmarkException(
                    $"'{string.Join(' ', command)}' ended with {run.ExitCode}.\n{run.Output}{run.Errors}");
        }
    }

    // Each market is a kind of its own, so it gets a row.
    private static string Report(List<Cost> costs) => Tables.Markdown(
        ["Models", "Count", "Solve, s", "With certificate, s", "Check, s", "Size, kB", "Slowest to write and check, s"],
        from cost in costs
        group cost by cost.Instance.IsIn("markets/") ? cost.Instance.Name : cost.Instance.Family into family
        select new object?[]
        {
            family.Count() == 1 ? family.First().Instance.Name : family.Key,
            family.Count(),
            Means.Geometric(family.Select(cost => cost.Plain)),
            Means.Geometric(family.Select(cost => cost.Certified)),
            Means.Geometric(family.Select(cost => cost.Check)),
            Means.Geometric(family.Select(cost => cost.Kilobytes)),
            family.Max(cost => cost.Certified + cost.Check),
        });

    private sealed record Cost(Instance Instance, double Plain, double Certified, double Check, double Kilobytes);
}
