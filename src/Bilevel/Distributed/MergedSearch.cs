using Bilevel.Methods;
using Bilevel.Search;

namespace Bilevel.Distributed;

/// <summary>
/// The parts seen as one search. Together with what the split closed they cover the program, so the least of their bounds
/// is a bound on all of it. A part that nobody has searched keeps the bound that it was given.
/// </summary>
internal sealed class MergedSearch(SplitPlan plan, SplitFolder folder, Incumbent incumbent) : IMethod
{
    // The work of the splitting, and then that of each part.
    private PartOutcome[] Outcomes { get; } =
        [plan.Rest, .. Enumerable.Range(0, plan.Parts.Length).Select(part => folder.Total(plan, part))];

    public int Missing => Outcomes.Count(outcome => !outcome.IsFinished);

    public double Bound => Outcomes.Min(outcome => outcome.Bound);

    public long Iterations => Outcomes.Sum(outcome => outcome.Iterations);

    /// <summary>From the start of the splitting to the end of the last part.</summary>
    public TimeSpan Elapsed => Outcomes.Max(outcome => outcome.Saved) - plan.Rest.Saved + TimeSpan.FromSeconds(plan.Rest.Seconds);

    public Answer Conclude(Answer found) => found.Status != Status.Limit
        ? found
        : found with { Explanation = $"The search has not finished {Missing} of its {Outcomes.Length - 1} parts." };

    public Status Run(Action? onStep)
    {
        onStep?.Invoke();

        // The process that found the best point may have rounded its value, and so its cutoff, another way.
        return incumbent.IsUnbounded ? Status.Unbounded
            : Missing > 0 ? Status.Limit
            : incumbent.IsReachedBy(Bound + incumbent.Value - incumbent.Cutoff) ? Status.Optimal
            : double.IsPositiveInfinity(Bound) ? Status.Infeasible
            : Status.Unproven;
    }
}
