namespace Bilevel.Formats;

/// <summary>What the caller of a reader asked for: where warnings go and when to give up.</summary>
internal sealed record Reading(Action<string>? OnWarning = null, CancellationToken Cancellation = default)
{
    public void Warn(string file, int? line, string message) =>
        OnWarning?.Invoke(line is null ? $"{file}: {message}" : $"{file}:{line}: {message}");
}
