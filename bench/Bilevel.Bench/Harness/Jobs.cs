using Spectre.Console;

namespace Bilevel.Bench.Harness;

/// <summary>Works through a list a few at a time, with progress on standard error: a bar, or lines if redirected.</summary>
internal static class Jobs
{
    public static Task Run<T>(
        IReadOnlyList<T> jobs, int atOnce, Func<T, CancellationToken, Task> work, CancellationToken cancellation)
    {
        int finished = 0;
        return Console.IsErrorRedirected
            ? ForEach(job => Console.Error.WriteLine($"[{Interlocked.Increment(ref finished)}/{jobs.Count}] {job}"))
            : AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) }).Progress()
                .Columns(new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn(), new TaskDescriptionColumn())
                .AutoClear(true)
                .StartAsync(context =>
                {
                    ProgressTask bar = context.AddTask("starting", maxValue: jobs.Count);
                    return ForEach(job => bar.Description(Markup.Escape($"{job}")).Increment(1));
                });

        Task ForEach(Action<T> onFinished) => Parallel.ForEachAsync(
            jobs,
            new ParallelOptions { MaxDegreeOfParallelism = atOnce, CancellationToken = cancellation },
            async (job, token) =>
            {
                await work(job, token);
                onFinished(job);
            });
    }
}
