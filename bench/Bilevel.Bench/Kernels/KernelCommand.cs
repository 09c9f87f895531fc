using System.CommandLine;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Bilevel.Bench.Harness;

namespace Bilevel.Bench.Kernels;

/// <summary>The command <c>kernel</c>: how near the tableau's inner loop comes to the cache's bandwidth.</summary>
internal static class KernelCommand
{
    public static Command Create()
    {
        Command command = new("kernel", "Times the tableau's inner loop beside a plain copy.");
        command.SetAction(_ =>
        {
            IConfig config = ManualConfig.CreateEmpty()
                .AddLogger(NullLogger.Instance)
                .WithArtifactsPath(Path.Combine("artifacts", "kernel"))
                .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance));
            Console.Write(Tables.Markdown(
                ["Tableau", "Operation", "Microseconds", "GB/s read and written", "Share of the copy's bandwidth"],
                from report in BenchmarkRunner.Run<KernelBenchmarks>(config).Reports
                group report by (int)report.BenchmarkCase.Parameters[nameof(KernelBenchmarks.Rows)] into size
                let copy = size.Single(report => report.BenchmarkCase.Descriptor.Baseline).ResultStatistics!.Median
                from report in size
                let nanoseconds = report.ResultStatistics!.Median
                select new object?[]
                {
                    $"{size.Key} x {KernelBenchmarks.Width}",
                    report.BenchmarkCase.Descriptor.WorkloadMethod.Name,
                    nanoseconds / 1000,
                    2 * new KernelBenchmarks { Rows = size.Key }.Bytes / nanoseconds,
                    copy / nanoseconds,
                }));
        });
        return command;
    }
}
