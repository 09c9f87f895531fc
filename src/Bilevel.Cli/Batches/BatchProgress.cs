using Bilevel.Formats;
using Spectre.Console;

namespace Bilevel.Cli.Batches;

/// <summary>Shows how far a batch is: a bar on a terminal, and a line for each model in a log.</summary>
internal static class BatchProgress
{
    /// <param name="terminal">Where to show it.</param>
    /// <param name="models">All models.</param>
    /// <param name="done">How many have a result from an earlier call.</param>
    /// <param name="work">Solves the others, and reports each from any thread.</param>
    public static void Show(Terminal terminal, BatchItem[] models, int done, Action<Action<BatchItem, Outcome>> work)
    {
        Func<BatchItem, string> name = ModelList.Namer(models);
        if (done > 0)
        {
            terminal.Error.WriteLine($"{done} of {models.Length} results are saved already.");
        }

        if (!terminal.IsInteractive)
        {
            Run((model, outcome) => terminal.Error.WriteLine(
                Characters.Harmless($"[{done}/{models.Length}] {outcome.Status,-10} {name(model)} {model.Swept}".TrimEnd())));
            return;
        }

        AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(terminal.Error) }).Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new TaskDescriptionColumn(), new ElapsedTimeColumn())
            .Start(context =>
            {
                ProgressTask bar = context.AddTask($"{done}/{models.Length}", maxValue: models.Length).Value(done);
                Run((_, _) => bar.Value(done).Description($"{done}/{models.Length}"));
            });

        void Run(Action<BatchItem, Outcome> show) => work((model, outcome) =>
        {
            lock (name)
            {
                if (outcome.Status != Outcome.Pending)
                {
                    done++;
                    show(model, outcome);
                }
            }
        });
    }
}
