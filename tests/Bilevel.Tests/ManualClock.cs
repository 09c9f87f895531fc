namespace Bilevel.Tests;

/// <summary>A clock that only moves when it is set, so that a time limit passes at the same step in every run.</summary>
internal sealed class ManualClock : TimeProvider
{
    public TimeSpan Now { get; set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Now.Ticks;
}
