namespace Bilevel.Bench.Peers;

/// <summary>The judged runs on one instance.</summary>
internal sealed class Contest(Instance instance, IReadOnlyDictionary<Contender, Run> runs)
{
    private readonly Judge judge = new(instance, runs);

    public Instance Instance => instance;

    public IReadOnlyDictionary<Contender, Run> Runs => runs;

    /// <summary>The peer with the least <see cref="Seconds"/>; null if none ran.</summary>
    public Contender? BestPeer => runs.Keys.Where(contender => !contender.IsOurs).MinBy(Seconds);

    /// <summary>Whether we and at least one peer ran.</summary>
    public bool IsCompared => runs.ContainsKey(Contender.Ours) && BestPeer is not null;

    /// <summary>The best peer's time over ours, where the contest is compared.</summary>
    public double Ratio => Seconds(BestPeer!) / Seconds(Contender.Ours);

    public bool HasFaultOfOurs => runs.Keys.Any(contender => contender.IsOurs && Objection(contender) is not null);

    public string? Objection(Contender contender) => judge.Objection(contender);

    /// <summary>Whether the solver gave a right and final answer within its limit.</summary>
    public bool IsClosedBy(Contender contender) =>
        runs.GetValueOrDefault(contender) is { Answer: { } answer } run
        && Judge.IsFinal(answer.Status) && run.Seconds <= run.Limit && Objection(contender) is null;

    /// <summary>The time to close the instance, or the limit where it stayed open.</summary>
    public double Seconds(Contender contender) => IsClosedBy(contender) ? runs[contender].Seconds : runs[contender].Limit;

    /// <summary>The same by the solver's own clock, which leaves out the start of its process and reading.</summary>
    public double SolvingSeconds(Contender contender) =>
        IsClosedBy(contender) ? runs[contender].Answer!.Seconds : runs[contender].Limit;
}
