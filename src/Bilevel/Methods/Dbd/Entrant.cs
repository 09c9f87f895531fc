namespace Bilevel.Methods;

/// <summary>A contender in a <see cref="Lineup"/>, with the meter that counts its effort.</summary>
internal sealed class Entrant(IContender contender, Meter meter)
{
    private readonly Lock gate = new();
    private bool hasDroppedOut;

    public IContender Contender => contender;

    public Meter Meter => meter;

    public bool IsRunning => !hasDroppedOut && contender.IsReady;

    /// <summary>Whether a turn of its own has begun and not ended, though others may be taking theirs meanwhile.</summary>
    public bool IsInTurn { get; private set; }

    /// <summary>Lets it spend so much effort. The status is <see cref="Status.Limit"/> unless it has ended the solve.</summary>
    /// <param name="length">The effort.</param>
    /// <param name="patience">The effort after which a step that cannot be paused gives way, and again after each time.</param>
    /// <param name="letOthersGoOn">Called then, on one of its threads at a time. False if the turn is to be broken off.</param>
    /// <param name="onStep">For the contender.</param>
    public Status TakeTurn(long length, long patience, Func<bool> letOthersGoOn, Action? onStep)
    {
        (meter.EndOfTurn, meter.EndOfPatience, meter.LetOthersGoOn) = (meter.Effort + length, meter.Effort + patience, GiveWay);
        IsInTurn = true;
        try
        {
            Status status = contender.TakeTurn(onStep);
            hasDroppedOut = status == Status.Unproven;
            return hasDroppedOut ? Status.Limit : status;
        }
        catch (OvertakenException)
        {
            return Status.Limit;
        }
        finally
        {
            (IsInTurn, meter.EndOfPatience) = (false, long.MaxValue);
        }

        void GiveWay()
        {
            lock (gate)
            {
                meter.EndOfPatience = letOthersGoOn() ? meter.Effort + patience : throw new OvertakenException();
            }
        }
    }

    private sealed class OvertakenException : Exception;
}
