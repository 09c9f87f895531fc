using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Points without the root's LP. It starts from the best point's plan, or else from the leader's cheapest or its opposite.
/// <para>Each round then tries a few steps of random length on each variable of the plan, and lets a <see cref="SecantModel"/>
/// combine them within the leader's rows. A step only has the parts solved again that see its variable. Once the rounds stall, a
/// <see cref="PieceDescent"/> goes on to the exact breakpoints and to the leader's favourite among the ties.</para>
/// <para>Then it drops out, or as soon as another search has a better point, unless it persists. It proves nothing.</para>
/// </summary>
internal sealed class LocalSearch : IContender
{
    private const int StepsEachWay = 2;

    // A step is about a variable's range, halved fewer than so many times.
    private const int MostHalvings = 7;

    // In the model's units. Along a ray the steps would grow until the plan overflows.
    private const double LongestStep = 1e9;

    // More variables than this take turns, which keeps the model of a round small.
    private const int MostInRound = 256;

    // The search has stalled once so many tries of every variable add less than this share to all that was gained.
    private const int Patience = 8;
    private const double LeastGain = 3e-4;

    // Along a ray it never stalls, so it tries no variable more often than this.
    private const int MostTries = 100;

    // How far it may be behind the best point, as a share of that point's gain, and still be worth a full share of the effort.
    // It must also be nearer to that point than the bound is.
    private const double MostLag = 0.1;

    private readonly Problem problem;
    private readonly Levels levels;
    private readonly Limits limits;
    private readonly FollowerOracle oracle;
    private readonly bool persists;
    private readonly SplitMix random = new(1);

    // Places in a plan: the variables that are stepped, and the continuous ones that no follower sees.
    private readonly List<int> stepped = [], unseen = [];
    private readonly long effortOfPoint;
    private double[]? plan;
    private SecantModel? round;
    private PieceDescent? descent;

    // The minimised objective in the model's units: now, at the first plan that met the rows, and after the last real gain.
    private double value = double.PositiveInfinity, firstValue = double.PositiveInfinity, valueAtGain = double.PositiveInfinity;
    private long tries, triesAtGain, nextOffer;

    private LocalSearch(Problem problem, Limits limits, bool persists)
    {
        this.persists = persists;
        (this.problem, levels, this.limits, oracle) = (problem, problem.Levels, limits, new(problem.Levels, limits));
        bool[] isSeen = new bool[levels.Leaders.Length];
        Array.ForEach(levels.Parts, part => Array.ForEach(part.Links, place => isSeen[place] = true));
        for (int place = 0; place < isSeen.Length; place++)
        {
            if (levels.Whole.Lower[place] < levels.Whole.Upper[place])
            {
                (isSeen[place] || levels.IsInteger(place) ? stepped : unseen).Add(place);
            }
        }

        long terms = levels.Kkt.Objective.Entries.Length + levels.Leaders.Length;
        Array.ForEach(levels.LeadersRows, row => terms += 4 + row.Terms!.Length);
        effortOfPoint = (2 * terms) + (30 * levels.Parts.Length);
    }

    public double Bound => double.NegativeInfinity;

    /// <summary>The rounds and the pieces.</summary>
    public long Iterations { get; private set; }

    /// <summary>If it persists it may well overtake a point that is only a little better, and is soon over.</summary>
    public double LeastShare => persists && KeepsUp ? 1 : 0;

    public bool MayLead => false;

    public bool IsSequential => true;

    // Before its first round it has gained nothing, and rounding alone would decide.
    private bool KeepsUp =>
        problem.Incumbent.Best is null || Iterations == 0
            || value - BestValue <= Math.Min(MostLag * (firstValue - BestValue), Gap);

    private double Gap => BestValue - problem.Program.Unscale(problem.Bound);

    private double BestValue => problem.Program.Unscale(problem.Incumbent.Value);

    /// <summary>The search, which persists where its steps are cheap. Elsewhere it is as <see cref="ForFirstPoints"/>.</summary>
    public static LocalSearch? For(Problem problem, Limits limits) =>
        problem.Kkt.Pairs.Count > 0 && problem.HasCheapReplies
            ? new(problem, limits, persists: true)
            : ForFirstPoints(problem, limits);

    /// <summary>One that drops out once it is overtaken, or null if a point is known already.</summary>
    public static LocalSearch? ForFirstPoints(Problem problem, Limits limits) =>
        problem.Kkt.Pairs.Count > 0 && problem.Incumbent.Best is null ? new(problem, limits, persists: false) : null;

    public Status TakeTurn(Action? onStep)
    {
        bool goesOn = plan is not null || Start();
        while (goesOn && !limits.Meter.IsTurnOver)
        {
            limits.Deadline.ThrowIfPassed();
            onStep?.Invoke();
            goesOn = Step();
        }

        return goesOn ? Status.Limit : Status.Unproven;
    }

    public void Dispose()
    {
        descent?.Dispose();
        oracle.Dispose();
    }

    private bool Start()
    {
        double[]? first = problem.Incumbent.Best is KktPoint best ? PlanOf(best) : FirstPlan();
        if (first is null || PointAt(first) is null)
        {
            return false;
        }

        plan = first;
        MoveTo(first);
        Offer();
        return true;
    }

    private double[] PlanOf(KktPoint point) => Array.ConvertAll(levels.Leaders, quantity => point.Values[quantity]);

    // The cheapest may break a row through the replies, as an offer at no price uses up the water.
    private double[]? FirstPlan()
    {
        using var leader = new LeaderProgram(levels, limits);
        double[]? cheapest = leader.PlanIn(levels.Whole);
        return cheapest is null || Suits(cheapest) ? cheapest
            : leader.OppositePlanIn(levels.Whole) is double[] opposite && Suits(opposite) ? opposite
            : cheapest;

        bool Suits(double[] own) => PointAt(own) is double[] point && levels.Admits(point);
    }

    // False once the search is over.
    private bool Step()
    {
        if (descent is not null)
        {
            Iterations++;
            return descent.Step();
        }

        if (!persists && BestValue + (Tolerance.Negligible * Math.Abs(BestValue)) < value)
        {
            return false;
        }

        if (round is not null)
        {
            TryNextVariable(round);
            return true;
        }

        // To verify a point costs as much as many rounds, so the effort has to double from one offer to the next.
        bool hasStalled = tries - triesAtGain >= Patience * stepped.Count || tries >= (long)MostTries * stepped.Count;
        if (hasStalled || limits.Meter.Effort >= nextOffer)
        {
            Offer();
        }

        double[]? point = PointAt(plan!);
        round = point is not null && !hasStalled ? new(levels, plan!, point, [.. unseen]) : null;
        descent = point is not null && hasStalled ? new(problem.Program, problem.Incumbent, limits, point) : null;
        return point is not null;
    }

    private void TryNextVariable(SecantModel model)
    {
        int place = stepped[(int)(tries++ % stepped.Count)];
        foreach (double target in TargetsFor(place))
        {
            double[] trial = [.. plan!];
            trial[place] = target;
            if (PointAt(trial) is double[] point)
            {
                model.Add(place, target, point);
            }
        }

        if (tries % Math.Min(stepped.Count, MostInRound) == 0)
        {
            model.Solve(limits).ForEach(MoveTo);
            (round, Iterations) = (null, Iterations + 1);
            if (value < valueAtGain - (double.IsFinite(valueAtGain) ? LeastGain * (firstValue - value) : 0))
            {
                (valueAtGain, triesAtGain) = (value, tries);
            }
        }
    }

    private List<double> TargetsFor(int place)
    {
        var (from, lower, upper) = (plan![place], levels.Whole.Lower[place], levels.Whole.Upper[place]);
        double range = Math.Min(double.IsFinite(upper - lower) ? upper - lower : 4 * (1 + Math.Abs(from)), LongestStep);
        List<double> targets = [];
        for (int step = 0; step < 2 * StepsEachWay; step++)
        {
            double length = Math.ScaleB(range * (0.5 + random.NextDouble()), -(int)(random.NextDouble() * MostHalvings));
            length = levels.IsInteger(place) ? Math.Ceiling(length) : length;
            double target = Math.Clamp(step < StepsEachWay ? from + length : from - length, lower, upper);
            if (target != from && !targets.Contains(target))
            {
                targets.Add(target);
            }
        }

        return targets;
    }

    // Null if some part has no optimum.
    private double[]? PointAt(double[] trial)
    {
        limits.Meter.Charge(effortOfPoint);
        return oracle.Ask(trial) is null ? oracle.Point(trial) : null;
    }

    private void MoveTo(double[] next)
    {
        if (PointAt(next) is double[] point && levels.Admits(point)
            && levels.Kkt.Objective.Sum(point) is var found && found < value)
        {
            (plan, value, firstValue) = (next, found, double.IsFinite(firstValue) ? firstValue : found);
        }
    }

    private void Offer()
    {
        if (value < problem.Program.Unscale(problem.Incumbent.Cutoff) && PointAt(plan!) is not null)
        {
            ReplyPoints.Offer(problem, oracle, plan!);
            nextOffer = 2 * limits.Meter.Effort;
        }
    }
}
