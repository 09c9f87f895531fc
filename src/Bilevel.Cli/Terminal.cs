namespace Bilevel.Cli;

/// <summary>Where a command writes.</summary>
/// <param name="Out">For results.</param>
/// <param name="Error">For progress, warnings and errors.</param>
/// <param name="IsInteractive">Whether a person watches <paramref name="Error"/>, so that lines may be redrawn.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsInteractive)
{
    public void Warn(string message) => Error.WriteLine($"warning: {message}");
}
