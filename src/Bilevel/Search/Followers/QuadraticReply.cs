using Bilevel.Lp;

namespace Bilevel.Search;

/// <summary>
/// The <see cref="Reply"/> of a part with convex squares, by linear programs alone (Frank and Wolfe 1956).
/// <para>On its <see cref="PartConditions"/> the duality gap s'm of the slacks and multipliers is convex, and some vertex makes
/// it zero. From a guess (s°, m°), each step minimises the tangent m°'s + s°'m. Either that vertex has no gap, or the guess
/// moves towards it as long as its gap falls. The first guess is the reply to the last plan, so few steps are needed.</para>
/// <para>Without a point of the conditions the status is infeasible, also where the part is unbounded.</para>
/// </summary>
internal sealed class QuadraticReply : Reply
{
    private const int MostSteps = 2000, MostExactSteps = 8;

    private readonly LinearProgram program;
    private readonly CheckedLp lp;
    private readonly Limits limits;

    // By pair, scaled: the guess, and what the product of the two counts in the gap.
    private readonly double[] slacks, multipliers, weights;
    private PartConditions conditions;

    public QuadraticReply(FollowerPart part, Limits limits)
        : base(part)
    {
        (conditions, this.limits, program) = (part.Conditions!, limits, part.Conditions!.Program.CopyWithOwnScales());
        lp = new(program, limits);
        weights = Array.ConvertAll(
            conditions.Pairs, pair => conditions.Units[pair.Slack.Variable] * conditions.Units[pair.Multiplier.Variable]);
        (slacks, multipliers) = (Arrays.Filled(weights.Length, 1.0), Arrays.Filled(weights.Length, 1.0));
    }

    /// <summary>A proof that the conditions have no point may use the prices.</summary>
    public override bool RestsOnPrices => true;

    /// <summary>By variable of the conditions: the reply, scaled.</summary>
    public double[] Point { get; private set; } = [];

    public override void Solve(double[] plan)
    {
        if (Plan is double[] last && (AreSame(Part.Links, plan, last) || KeepsOptimum(plan, last)))
        {
            Plan = plan;
            return;
        }

        SolveAt(plan, isExact: false);
    }

    public override void Restate(FollowerPart part) => (Part, conditions, Plan) = (part, part.Conditions!, null);

    public override void SolveExactly()
    {
        if (lp.Exact is null && Plan is double[] plan)
        {
            SolveAt(plan, isExact: true);
        }
    }

    public override void Dispose() => lp.Dispose();

    // Whether only slack inequalities have moved, and are slack still.
    private bool KeepsOptimum(double[] plan, double[] last)
    {
        limits.Meter.Charge(200 + (25 * Part.Moving.Length));
        return Status == LpStatus.Optimal && lp.Exact is null && Part.Gated.Length == 0 && AreSame(Part.Prices, plan, last)
            && Array.TrueForAll(Part.Moving, index =>
            {
                Inequality side = Part.Inequalities[index];
                double gain = side.Sign * (side.BoundAt(last) - side.BoundAt(plan)) / Part.Units[side.Variable];
                Slacks[index] += gain;
                return gain == 0 || (IsSlack[index] && Slacks[index] > Margin);
            });
    }

    private void SolveAt(double[] plan, bool isExact)
    {
        (Plan, Version) = (null, Version + 1);
        conditions.Load(program, plan, plan);
        if (conditions.HasCrossedBounds)
        {
            Status = LpStatus.Doubt;
            return;
        }

        Status = isExact ? LpStatus.Doubt : Descend(isExact: false);
        if (Status == LpStatus.Doubt || (Status == LpStatus.Infeasible && lp.Exact is null && !lp.Proof.HasClearMargin))
        {
            Status = Descend(isExact: true);
        }

        if (Status == LpStatus.Infeasible)
        {
            // Every equality counts as part of the proof.
            Array.Fill(IsBinding, true);
            Array.ForEach(conditions.Pairs, pair =>
                IsBinding[pair.Inequality] = pair.Slack.Sign * lp.Proof.Reduced[pair.Slack.Variable] > 0);
        }

        Plan = plan;
    }

    private LpStatus Descend(bool isExact)
    {
        for (int step = 0; step < (isExact ? MostExactSteps : MostSteps); step++)
        {
            limits.Deadline.ThrowIfPassed();
            limits.Meter.Charge(Part.Effort);
            LoadTangent();
            LpStatus status = lp.Solve(needsBound: false);
            status = isExact || status == LpStatus.Doubt ? lp.SolveExactly(needsBound: true) : status;
            if (status != LpStatus.Optimal)
            {
                return status;
            }

            double zero = lp.Exact is null ? 2 * Tolerance.Primal : 0;
            bool hasNoGap = Array.TrueForAll(conditions.Pairs, pair =>
                Math.Min(pair.Slack.DistanceOf(lp.Values), pair.Multiplier.DistanceOf(lp.Values)) <= zero);

            // A guess from another plan is no point of this one.
            double share = hasNoGap || step == 0 ? 1 : BestShare();
            MoveGuess(share);
            if (hasNoGap || share == 0)
            {
                return hasNoGap && Classify() ? status : LpStatus.Doubt;
            }
        }

        return LpStatus.Doubt;
    }

    private void LoadTangent()
    {
        Array.Clear(program.Cost);
        for (int k = 0; k < weights.Length; k++)
        {
            var (_, slack, multiplier) = conditions.Pairs[k];
            program.Cost[slack.Variable] += slack.Sign * weights[k] * multipliers[k];
            program.Cost[multiplier.Variable] += multiplier.Sign * weights[k] * slacks[k];
        }

        Scaling.NormaliseCosts(program);
    }

    // Of the way from the guess to the vertex, where the gap is least.
    private double BestShare()
    {
        double slope = 0, curvature = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            var (_, slack, multiplier) = conditions.Pairs[k];
            double first = slack.DistanceOf(lp.Values) - slacks[k], second = multiplier.DistanceOf(lp.Values) - multipliers[k];
            slope += weights[k] * ((first * multipliers[k]) + (second * slacks[k]));
            curvature += weights[k] * first * second;
        }

        return !(slope < 0) ? 0 : -slope >= 2 * curvature ? 1 : -slope / (2 * curvature);
    }

    private void MoveGuess(double share)
    {
        for (int k = 0; k < weights.Length; k++)
        {
            var (_, slack, multiplier) = conditions.Pairs[k];
            slacks[k] = double.Lerp(slacks[k], slack.DistanceOf(lp.Values), share);
            multipliers[k] = double.Lerp(multipliers[k], multiplier.DistanceOf(lp.Values), share);
        }
    }

    // False if floating point cannot vouch for the vertex.
    private bool Classify()
    {
        var vertex = new Vertex(program, lp);
        if (vertex.IsInDoubt())
        {
            return false;
        }

        double[] point = Point = vertex.Values;
        Values = [.. Part.Quantities.Select((quantity, column) => ValueOf(quantity) / Part.Units[column])];
        Largest = LargestOf(Values);
        for (int index = 0; index < Multipliers.Length; index++)
        {
            var (column, gain) = Part.Inequalities[index].Multiplier;
            Multipliers[index] = column < 0 ? 0 : Math.Max(0, ValueOf(column) / gain);
        }

        Array.Clear(IsBinding);
        double least = lp.Exact is null ? Tolerance.Negligible + (Tolerance.Degenerate * LargestOf(point)) : 0;
        bool[] isOpen = [.. lp.Basis().Select((isBasic, own) => !isBasic && program.Lower[own] < program.Upper[own])];
        bool isTied = lp.Exact is not null || !vertex.IsSurelyFeasible(new bool[program.Size]);
        foreach (var (index, slack, multiplier) in conditions.Pairs)
        {
            Inequality side = Part.Inequalities[index];
            double distance = slack.DistanceOf(point);
            Slacks[index] = distance * conditions.Units[slack.Variable] / Math.Abs(side.Factor.Value) / Part.Units[side.Variable];
            (IsSlack[index], IsBinding[index]) = (distance > least, multiplier.DistanceOf(point) > least);
            isTied |= !IsSlack[index] && !IsBinding[index];
            isOpen[(IsSlack[index] ? multiplier : slack).Variable] = false;
        }

        // Without a tie, the sides that all optima share hold every non-basic variable.
        HasTiedValues = HasTiedMultipliers = isTied || isOpen.Contains(true);
        return true;

        double ValueOf(int quantity) =>
            point[conditions.VariableOf(quantity)] * conditions.Units[conditions.VariableOf(quantity)];
    }
}
