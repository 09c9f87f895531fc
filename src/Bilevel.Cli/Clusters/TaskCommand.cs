using System.CommandLine;

namespace Bilevel.Cli.Clusters;

/// <summary>What each task of a job array runs.</summary>
internal sealed class TaskCommand : Command
{
    public const string Word = "slurm-task";

    public TaskCommand(Terminal terminal, CancellationToken cancellation)
        : base(Word)
    {
        Hidden = true;
        Argument<string> submission = new("SUBMISSION");
        Argument<int> task = new("TASK");
        Add(submission);
        Add(task);
        SetAction(parsed =>
        {
            var work = Work.Read(parsed.GetRequiredValue(submission));
            work.Batch?.Run(parsed.GetValue(task), work.Tasks, terminal, cancellation);
            work.Split?.Run(parsed.GetRequiredValue(submission), parsed.GetValue(task), terminal, cancellation);
        });
    }
}
