using Bilevel.Reformulation;
using Bilevel.Simplex;

namespace Bilevel.Search;

/// <summary>
/// The default method. Where only integers link the leader to the follower, there are two ways to branch, on pairs or on the
/// leader first, and on some models each is hundreds of times faster than the other. So a search on pairs that is not over
/// soon is paused, the other gets a trial of the same length, and the one with the better bound goes on to the end.
/// </summary>
internal sealed class Race : ISearch
{
    private const int TrialLength = 1000;

    private readonly TreeSearch onPairs;
    private readonly TreeSearch? onLeader;
    private bool hasTried;
    private bool hasJudged;
    private Status leaderStatus = Status.Limit;

    public Race(ComplementarityProgram program, Incumbent incumbent, Engines engines, int threads, Lever off)
    {
        bool isRace = program.Follower is { IntegerLinks.Length: > 0 } && (off & (Lever.LeaderFirst | Lever.PrimalDualInequality)) == 0;
        int alone = isRace ? TrialLength : TreeSearch.TooShortToShare;
        onPairs = new(program, incumbent, engines, threads) { Off = off, IterationsAlone = alone };
        onLeader = isRace ? new(program, incumbent, engines, threads) { Off = off, IterationsAlone = alone, IsLeaderFirst = true } : null;
    }

    public double Bound => Math.Max(onPairs.Bound, onLeader?.Bound ?? double.NegativeInfinity);

    public long Iterations => onPairs.Iterations + (onLeader?.Iterations ?? 0);

    public Status Run(Action? onStep)
    {
        Status status = onPairs.Run(onLeader is null ? onStep : () => StepOnPairs(onLeader, onStep));
        return status == Status.Limit ? leaderStatus : status;
    }

    // Neither search has started its other threads by the end of its trial.
    private void StepOnPairs(TreeSearch rival, Action? onStep)
    {
        onStep?.Invoke();
        if (!hasTried && onPairs.Iterations >= TrialLength)
        {
            hasTried = true;
            leaderStatus = rival.Run(() => StepOnLeader(rival, onStep));
            if (leaderStatus is not (Status.Limit or Status.Unproven))
            {
                onPairs.Stop();
            }

            leaderStatus = leaderStatus == Status.Unproven ? Status.Limit : leaderStatus;
        }
    }

    private void StepOnLeader(TreeSearch rival, Action? onStep)
    {
        onStep?.Invoke();
        if (!hasJudged && rival.Iterations >= TrialLength)
        {
            hasJudged = true;
            if (rival.Bound <= onPairs.Bound)
            {
                rival.Stop();
            }
        }
    }
}
