using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// More trials of the <see cref="AlternatingDirections"/>, for a model on which the trees get too little of the effort to make
/// them. It drops out once they have long found nothing.
/// </summary>
internal sealed class RepeatedTrials(Problem problem, Limits limits) : IContender
{
    // It goes on for so many trials after its last gain, plus as many as that took.
    private const int Patience = 40;

    private const double Share = 0.15;

    // Beyond those of the trees' workers.
    private const int Seed = 1 << 20;

    private AlternatingDirections? heuristic;
    private long lastGain;

    public double Bound => double.NegativeInfinity;

    /// <summary>The trials.</summary>
    public long Iterations { get; private set; }

    public double LeastShare => Share;

    public bool MayLead => false;

    /// <summary>It starts from the bases of the trees' root.</summary>
    public bool IsReady => double.IsFinite(problem.Bound);

    public Status TakeTurn(Action? onStep)
    {
        if (heuristic is null)
        {
            heuristic = new(problem.Program, problem.Incumbent, limits, Seed);
            heuristic.TakeRootBases();
        }

        while (!limits.Meter.IsTurnOver)
        {
            double before = problem.Incumbent.Value;
            if (Iterations++ >= Patience + (2 * lastGain) || !heuristic.Try())
            {
                return Status.Unproven;
            }

            lastGain = problem.Incumbent.Value < before ? Iterations : lastGain;
            onStep?.Invoke();
        }

        return Status.Limit;
    }

    public void Dispose() => heuristic?.Dispose();
}
