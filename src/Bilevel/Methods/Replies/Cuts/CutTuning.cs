using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Chooses the step of the <see cref="PlanCuts"/>, and whether they are used, from a few boxes that are split both with and
/// without them. All threads of a search share it.
/// <para>Let a plan be worse than the cutoff by s, of which a step t loses about k t. The slopes of a cut go with 1 / t, so it
/// rules out the choices that save the followers less than t (s - k t). That is greatest where half of s is lost.</para>
/// </summary>
internal sealed class CutTuning(Levels levels, CutSettings settings)
{
    private const double WantedLoss = 0.5;

    // The n-th trial changes the step by at most the n-th root of this factor. From the last of the first trials on, n stays.
    private const double LargestChange = 4;
    private const int FirstTrials = 6;

    // What is left of the earlier trials' counts after the next.
    private const double Memory = 0.8;

    private readonly Lock gate = new();
    private readonly Lazy<PartGoal[]> goals = new(() => PartGoal.Of(levels));
    private double childrenWith, childrenWithout;
    private long plans, nextTrial;
    private int trials;

    // Zero until it is first asked for.
    private double step;

    /// <summary>By part. Most searches end before they need any.</summary>
    public PartGoal[] Goals => goals.Value;

    public double Step =>
        step > 0 ? step : step = Goals.Select(goal => goal.FirstStep).Where(double.IsFinite).DefaultIfEmpty(1).Min();

    public bool DoCutsPay { get; private set; }

    /// <summary>Whether the search is long enough for cuts, now that it has closed this share of its tree.</summary>
    public bool IsLong(double closedShare) => plans >= settings.FirstPlans && plans >= settings.LeastPlans * closedShare;

    /// <summary>Counts a plan, and tells whether a trial is due.</summary>
    public bool CountPlan(double closedShare) => Interlocked.Increment(ref plans) >= nextTrial && IsLong(closedShare);

    /// <summary>Takes the outcome of a trial, which is null if its plan told nothing.</summary>
    public void Record(CutOutcome? outcome)
    {
        lock (gate)
        {
            if (outcome is var (with, without, loss))
            {
                (childrenWith, childrenWithout) = ((Memory * childrenWith) + with, (Memory * childrenWithout) + without);
                double change = Math.Clamp(WantedLoss / loss, 1 / LargestChange, LargestChange);
                step = Step * Math.Pow(change, 1.0 / Math.Min(++trials, FirstTrials));
                DoCutsPay = childrenWith < settings.Worthwhile * childrenWithout;
            }

            nextTrial = plans + (trials is > 0 and < FirstTrials ? 1 : DoCutsPay || trials == 0 ? plans / 4 : plans);
        }
    }
}

/// <summary>When a <see cref="PlanSearch"/> turns to <see cref="PlanCuts"/>, whose programs start cold.</summary>
/// <param name="FirstPlans">Those that are visited before.</param>
/// <param name="LeastPlans">Those that the whole tree must be expected to have.</param>
/// <param name="Worthwhile">Cuts are used while they leave less than this share of the children.</param>
internal sealed record CutSettings(int FirstPlans = 50, int LeastPlans = 1000, double Worthwhile = 0.85);
