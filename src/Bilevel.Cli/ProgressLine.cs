namespace Bilevel.Cli;

/// <summary>One line on a terminal that is redrawn while a solve runs, and wiped when it ends.</summary>
internal sealed class ProgressLine(TextWriter terminal) : IDisposable
{
    // A line that wraps could not be redrawn.
    private const int Width = 79;

    private static readonly string Blank = $"\r{new string(' ', Width)}\r";

    private bool isShown;

    /// <summary>Makes room for a message. The next report draws the line again below it.</summary>
    public static void Wipe(Terminal terminal) => terminal.Error.Write(terminal.IsInteractive ? Blank : "");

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

    public void Dispose() => terminal.Write(isShown ? Blank : "");
}
