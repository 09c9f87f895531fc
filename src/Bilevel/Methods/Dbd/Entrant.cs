namespace Bilevel.Methods;

/// <summary>A contender in a <see cref="Lineup"/>, with the meter that counts its effort.</summary>
internal sealed class Entrant(IContender contender, Meter meter)
{
    private bool hasDroppedOut;

    public IContender Contender => contender;

    public Meter Meter => meter;

    public bool IsRunning => !hasDroppedOut && contender.IsReady;

    /// <summary>Lets it spend so much effort. The status is <see cref="Status.Limit"/> unless it has ended the solve.</summary>
    public Status TakeTurn(long length, Action? onStep)
    {
        meter.EndOfTurn = meter.Effort + length;
        Status status = contender.TakeTurn(onStep);
        hasDroppedOut = status == Status.Unproven;
        return hasDroppedOut ? Status.Limit : status;
    }
}
