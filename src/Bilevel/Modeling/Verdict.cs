namespace Bilevel;

/// <summary>The outcome of a <see cref="Check"/>.</summary>
public sealed class Verdict
{
    internal Verdict(bool isAccepted, string message) => (IsAccepted, Message) = (isAccepted, message);

    /// <summary>Whether the claim holds.</summary>
    public bool IsAccepted { get; }

    /// <summary>What was established, or the first fault that was found.</summary>
    public string Message { get; }
}
