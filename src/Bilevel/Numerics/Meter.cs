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

    public void Charge(long amount) => Interlocked.Add(ref effort, amount);
}
