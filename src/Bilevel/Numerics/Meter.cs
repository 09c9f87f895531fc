namespace Bilevel.Numerics;

/// <summary>
/// Counts effort, a measure of time that is the same in every run, so that methods can share a core and a solve still repeats.
/// Its unit is about a nanosecond. Any thread may charge it.
/// </summary>
internal sealed class Meter
{
    private long effort;

    public long Effort => Volatile.Read(ref effort);

    /// <summary>The effort at which the present turn ends.</summary>
    public long EndOfTurn { get; set; } = long.MaxValue;

    public bool IsTurnOver => Effort >= EndOfTurn;

    /// <summary>The effort at which a step that cannot be paused has to give way to other work.</summary>
    public long EndOfPatience { get; set; } = long.MaxValue;

    /// <summary>Does that other work, and moves the end of patience on.</summary>
    public Action? LetOthersGoOn { get; set; }

    public bool MustGiveWay => Effort >= EndOfPatience;

    public void Charge(long amount) => Interlocked.Add(ref effort, amount);

    /// <summary>For a step that may drag on. It throws if other work makes that step needless.</summary>
    public void ChargeAndGiveWay(long amount)
    {
        Charge(amount);
        if (MustGiveWay)
        {
            LetOthersGoOn?.Invoke();
        }
    }
}
