namespace Bilevel.Cli;

internal static class ExitCode
{
    /// <summary>A proved answer or an accepted check.</summary>
    public const int Proved = 0;

    /// <summary>A limit, an unproven answer or a rejected check.</summary>
    public const int NotProved = 1;

    public const int BadInput = 2;

    public static int Of(Status status) => status is Status.Limit or Status.Unproven ? NotProved : Proved;
}
