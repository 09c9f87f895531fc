namespace Bilevel.Cli;

/// <summary>Arguments that cannot be acted on. The message says what to do instead.</summary>
internal sealed class UsageException(string message) : Exception(message);
