using Bilevel.Modeling;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Solves each <see cref="Submodel"/> by a <see cref="Portfolio"/> of its own. They take turns, so that all have a point and a
/// bound if the time runs out. The bounds add up, and the points are put together and verified as one.
/// <para>
/// Each is solved to the relative gap of the whole, which is enough if their values have one sign. Else those that are too rough
/// are solved again to a smaller gap.
/// </para>
/// </summary>
internal sealed class SeparateSolves : IContender
{
    // Leaves room for the rounding of the sums.
    private const double GapShare = 0.99;

    // If the values' sizes add up to this many times their sum, their errors may show in it.
    private const double MostCancellation = 100;

    private readonly Problem whole;
    private readonly Limits limits;
    private readonly int threads;
    private readonly Technique off;
    private readonly Submodel[] submodels;
    private readonly Solve?[] solves;
    private readonly Queue<int> waiting;
    private double gap;
    private double lastOffered = double.PositiveInfinity;
    private long earlierIterations;
    private bool isSecondPass;

    private SeparateSolves(Problem whole, Submodel[] submodels, Limits limits, int threads, Technique off)
    {
        (this.whole, this.submodels, this.limits, this.threads, this.off) = (whole, submodels, limits, threads, off);
        (solves, waiting, gap) = (new Solve?[submodels.Length], new(Enumerable.Range(0, submodels.Length)), GapShare * whole.Gap);
    }

    public double Bound
    {
        get
        {
            double[] bounds = Array.ConvertAll(solves, solve => solve?.Bound ?? double.NegativeInfinity);
            return !bounds.Contains(double.PositiveInfinity)
                ? Math.Min(whole.Incumbent.Value, InWhole(bounds.Sum() - (Tolerance.Rounding * bounds.Sum(Math.Abs))))
                : whole.Incumbent.Best is null ? double.PositiveInfinity : double.NegativeInfinity;
        }
    }

    public long Iterations => earlierIterations + solves.Sum(solve => solve?.Portfolio.Iterations ?? 0);

    /// <summary>Null if the model is of one piece.</summary>
    public static SeparateSolves? For(Problem problem, Limits limits, int threads, Technique off) =>
        Submodel.Of(problem.Model, limits.Deadline) is [_, ..] submodels ? new(problem, submodels, limits, threads, off) : null;

    public Status TakeTurn(Action? onStep)
    {
        Incumbent incumbent = whole.Incumbent;
        while (waiting.Count > 0 && !limits.Meter.IsTurnOver)
        {
            limits.Deadline.ThrowIfPassed();
            int[] next = [.. Enumerable.Range(0, Math.Min(threads, waiting.Count)).Select(_ => waiting.Dequeue())];
            Threads.ForEach(next.Length, threads, index => Advance(next[index], onStep));
            if (Array.Exists(next, index => solves[index]!.Status == Status.Infeasible))
            {
                return incumbent.Best is null ? Status.Infeasible : Status.Unproven;
            }

            Array.ForEach(Array.FindAll(next, index => solves[index]!.IsOpen), waiting.Enqueue);
        }

        OfferPoint();
        return incumbent.IsUnbounded ? Status.Unbounded
            : incumbent.Best is not null && (Bound >= incumbent.Cutoff || incumbent.IsReachedBy(Bound)) ? Status.Optimal
            : waiting.Count > 0 || StartSecondPass() ? Status.Limit
            : Status.Unproven;
    }

    public void Dispose() => Array.ForEach(solves, solve => solve?.Portfolio.Dispose());

    private double InWhole(double value) =>
        (value + (whole.Model.Leader.Sign * whole.Model.Leader.ObjectiveTerms.Constant.Value)) / whole.Program.Unit;

    private void Advance(int index, Action? onStep)
    {
        Solve solve = solves[index] ??= Start(index, whole.Judge.Best is Point best ? submodels[index].Take(best) : null);
        long before = solve.Portfolio.Effort;
        solve.Status = solve.Portfolio.TakeTurn(onStep);
        limits.Meter.Charge(solve.Portfolio.Effort - before);
        if (!solve.IsOpen)
        {
            solve.Portfolio.Dispose();
        }
    }

    private Solve Start(int index, Point? start)
    {
        var problem = Problem.Presolved(submodels[index].Model, whole.Relax, gap, limits.Share(submodels.Length));
        if (start is not null)
        {
            problem.Offer(start);
        }

        return new(problem, new(problem, Math.Max(1, threads / submodels.Length), off));
    }

    private void OfferPoint()
    {
        double[] values = Array.ConvertAll(solves, solve => solve?.Value ?? double.PositiveInfinity);
        double sum = values.Sum(), value = InWhole(sum);
        if (!(value < Math.Min(lastOffered, whole.Incumbent.Value)))
        {
            return;
        }

        lastOffered = value;
        Point point = Gather(own => own.Judge.Best);
        if (double.IsInfinity(value))
        {
            whole.Offer(point, value, Gather(own => own.Incumbent.Best!.Ray is double[] ray ? own.Kkt.ToPoint(ray) : null));
        }
        else if (values.Sum(Math.Abs) <= MostCancellation * Math.Min(Math.Abs(sum), Math.Abs(whole.Program.Unscale(value))))
        {
            whole.Offer(point, value);
        }
        else
        {
            var plan = whole.Model.Leader.Variables.ToDictionary(own => own.Index, own => point.Values[own.Index]);
            whole.Complete(plan, limits.Deadline);
        }
    }

    private Point Gather(Func<Problem, Point?> pointOf)
    {
        var point = new Point(new double[whole.Model.Variables.Count], new double[whole.Model.Rows.Count]);
        for (int index = 0; index < solves.Length; index++)
        {
            if (pointOf(solves[index]!.Problem) is Point own)
            {
                submodels[index].Put(own, point);
            }
        }

        return point;
    }

    private bool StartSecondPass()
    {
        if (isSecondPass || whole.Incumbent.Best is null || Array.Exists(solves, solve => solve!.Status != Status.Optimal))
        {
            return false;
        }

        // The sum may yet come nearer to zero, by all of its gap.
        double value = whole.Incumbent.Value, slack = whole.Program.Unscale(value - Bound);
        double allowed = whole.Program.Unscale(value - whole.Incumbent.Cutoff) - (whole.Gap * slack);
        (isSecondPass, gap) =
            (true, allowed > 0 ? GapShare * allowed / (solves.Sum(solve => Math.Abs(solve!.Value)) + slack) : 0);
        for (int index = 0; index < solves.Length; index++)
        {
            if (solves[index] is Solve solve && solve.Value - solve.Bound > gap * Math.Abs(solve.Value))
            {
                earlierIterations += solve.Portfolio.Iterations;
                solves[index] = Start(index, solve.Problem.Judge.Best) with { EarlierBound = solve.Bound };
                waiting.Enqueue(index);
            }
        }

        return waiting.Count > 0;
    }

    // Values are minimised, and in the model's units.
    private sealed record Solve(Problem Problem, Portfolio Portfolio)
    {
        public Status Status { get; set; } = Status.Limit;

        public double EarlierBound { get; init; } = double.NegativeInfinity;

        public bool IsOpen => Status == Status.Limit;

        public double Value => Problem.Program.Unscale(Problem.Incumbent.Value);

        public double Bound => Math.Min(Value, Math.Max(EarlierBound, Problem.Program.Unscale(Portfolio.Bound)));
    }
}
