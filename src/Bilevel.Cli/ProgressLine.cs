namespace Bilevel.Cli;

/// <summary>One line on a terminal that is redrawn while a solve runs, and wiped when it ends.</summary>
internal sealed class ProgressLine(TextWriter terminal) : IDisposable
{
    // A line that wraps could not be redrawn.
    private const int Width = 79;

    private bool isShown;

    public void Show(Progress progress)
    {
        // A solve that is over in a blink needs no line.
        if (progress.Elapsed.TotalSeconds >= 0.2)
        {
            string text =
                $"best {Words.Of(progress.Objective)}  bound {Words.Of(progress.Bound)}  gap {Words.Percent(progress.Gap)}  "
                + Words.Seconds(progress.Elapsed);
            terminal.Write($"\r{text.PadRight(Width)[..Width]}");
            isShown = true;
        }
    }

    public void Dispose() => terminal.Write(isShown ? $"\r{new string(' ', Width)}\r" : "");
}
