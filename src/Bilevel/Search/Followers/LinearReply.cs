using Bilevel.Lp;

namespace Bilevel.Search;

/// <summary>
/// The <see cref="Reply"/> of a part with linear costs, which describes all its optima. A feasible z is optimal exactly if it is
/// tight wherever m* is positive, and feasible multipliers are exactly if they vanish wherever z* is slack. Any two such are
/// complementary, so no pair is left to branch on.
/// </summary>
internal sealed class LinearReply : Reply
{
    private readonly LinearProgram program;
    private readonly CheckedLp lp;
    private readonly Limits limits;
    private PartBounds bounds;

    public LinearReply(FollowerPart part, Limits limits)
        : base(part)
    {
        (this.limits, program) = (limits, part.Program.CopyWithOwnScales());
        (lp, bounds) = (new(program, limits), new(part, program));
    }

    public override bool RestsOnPrices => Status != LpStatus.Infeasible;

    /// <summary>By variable: its scaled cost at the plan, in the <see cref="CostUnit"/>.</summary>
    public double[] Costs => program.Cost;

    public double CostUnit => program.Scales.CostUnit;

    /// <summary>The largest size among the rows' scaled multipliers.</summary>
    public double LargestDual { get; private set; }

    public override void Solve(double[] plan)
    {
        double[]? last = Plan;
        if (last is not null && AreSame(Part.Links, plan, last))
        {
            return;
        }

        // Until the solve is over, the outcome belongs to no plan.
        Plan = null;
        bool isOrdered = bounds.Load(plan), hasCosts = last is not null && AreSame(Part.Prices, plan, last);
        if (!(isOrdered && hasCosts && KeepsOptimum()))
        {
            (Version, ExactValues) = (Version + 1, null);
            limits.Meter.Charge(Part.Effort);
            if (!hasCosts)
            {
                LoadCosts(plan);
            }

            if (!(isOrdered && (TrySolve() || Retry())))
            {
                SolveExactlyAt(plan);
            }
        }

        Plan = plan;
    }

    public override void Restate(FollowerPart part) => (Part, bounds, Plan) = (part, new(part, program), null);

    public override void SolveExactly()
    {
        if (ExactValues is null && Plan is double[] last)
        {
            (Plan, Version) = (null, Version + 1);
            SolveExactlyAt(last);
            Plan = last;
        }
    }

    public override void Dispose() => lp.Dispose();

    // Whether only slack inequalities have moved, and are slack still.
    private bool KeepsOptimum()
    {
        limits.Meter.Charge(200 + (2 * Part.Links.Length));
        return Status == LpStatus.Optimal && ExactValues is null && bounds.Moved.TrueForAll(index =>
        {
            PartBounds.Side side = bounds.Sides[index];
            Slacks[index] = side.Sign * (Values[side.Variable] - side.Bound);
            return IsSlack[index] && Slacks[index] > Margin;
        });
    }

    private void LoadCosts(double[] plan)
    {
        for (int column = 0; column < program.Columns; column++)
        {
            program.Cost[column] = Part.Costs[column].At(plan) * Part.Units[column];
        }

        Scaling.NormaliseCosts(program);
    }

    private bool Retry()
    {
        lp.Refactorise();
        return TrySolve();
    }

    // That there is no optimum is left to exact arithmetic, unless a ray proves it by a clear margin.
    private bool TrySolve()
    {
        Status = lp.Solve(needsBound: false);
        if (Status == LpStatus.Infeasible && lp.Proof.HasClearMargin)
        {
            Array.Clear(IsBinding);
            Bind(variable => Math.Sign(lp.Proof.Reduced[variable]), bounds.Lowest, bounds.Highest);
            return true;
        }

        if (Status != LpStatus.Optimal || new Vertex(program, lp) is var vertex && vertex.IsInDoubt())
        {
            return false;
        }

        _ = lp.BoundSoFar();
        return Classify(vertex.Values);
    }

    // False unless the reduced costs show optimality, up to errors that are far below the margin for a binding inequality.
    private bool Classify(double[] values)
    {
        var (reduced, isBasic, units) = (lp.Proof.Reduced, lp.Basis(), Part.Units);
        (Values, Largest, HasTiedValues, HasTiedMultipliers) = (values, LargestOf(values), false, false);
        double least = Tolerance.Negligible + (Tolerance.Degenerate * Math.Max(LargestOf(reduced), LargestOf(program.Cost)));
        var (sides, lowest, highest, costUnit, margin) = (bounds.Sides, bounds.Lowest, bounds.Highest, CostUnit, Margin);
        var (slacks, multipliers, isSlack, isBinding) = (Slacks, Multipliers, IsSlack, IsBinding);
        for (int index = 0; index < sides.Length; index++)
        {
            var (variable, sign, isEquality) = sides[index];
            bool isHolding = (sign > 0 ? lowest : highest)[variable] == index & !isBasic[variable];
            double multiplier = isHolding & sign * reduced[variable] > 0 ? sign * reduced[variable] : 0;
            slacks[index] = sign * (values[variable] - sides[index].Bound);
            (isSlack[index], isBinding[index]) = (slacks[index] > margin, multiplier > least);
            multipliers[index] = multiplier * costUnit / units[variable];

            // Without a tie, a nonbasic variable is held by one inequality, or by the two halves of one equality.
            HasTiedMultipliers = HasTiedMultipliers
                || (!isSlack[index] && (!isHolding || (!isEquality && IsTight((sign > 0 ? highest : lowest)[variable]))));
        }

        bool isOptimal = true;
        LargestDual = LargestOf(lp.Proof.Multipliers);
        for (int variable = 0; variable < program.Size; variable++)
        {
            double size = Math.Abs(reduced[variable]);
            double favoured = (reduced[variable] > 0 ? program.Lower : program.Upper)[variable];
            isOptimal &= size <= Tolerance.Tie * LargestDual | (!isBasic[variable] & values[variable] == favoured);
            HasTiedValues |= (!isBasic[variable] & size <= least)
                && !(lowest[variable] >= 0 && sides[lowest[variable]].IsEquality);
        }

        return isOptimal;

        bool IsTight(int side) => side >= 0 && Math.Abs(values[sides[side].Variable] - sides[side].Bound) <= margin;
    }

    // Marks the inequalities that give the bounds on which a vector d of the given signs rests.
    private void Bind(Func<int, int> signOf, int[] lowest, int[] highest)
    {
        for (int variable = 0; variable < program.Size; variable++)
        {
            if (signOf(variable) is not 0 and int sign && (sign > 0 ? lowest : highest)[variable] is >= 0 and int index)
            {
                IsBinding[index] = true;
            }
        }
    }

    private void SolveExactlyAt(double[] plan)
    {
        limits.Meter.Charge(Engines.ExactEffort(program));
        var exact = new ExactPart(Part, plan);
        Array.Clear(IsBinding);
        if (exact.Crossed is int crossed)
        {
            (Status, ExactValues) = (LpStatus.Infeasible, []);
            IsBinding[exact.Lowest[crossed]] = IsBinding[exact.Highest[crossed]] = true;
            return;
        }

        var (status, values, evidence) = new ExactSimplex(
            exact.Program, lp.Basis(), ExactRounding.Start(program, exact.Program, lp.Values), limits).Solve();
        (Status, ExactValues, Values) = (status, values, new double[program.Size]);
        Bind(variable => status == LpStatus.Unbounded ? 0 : evidence[variable].Sign, exact.Lowest, exact.Highest);
        for (int variable = 0; variable < program.Size; variable++)
        {
            Values[variable] = values[variable].ToDouble() / Part.Units[variable];
        }

        (Largest, HasTiedValues, HasTiedMultipliers) = (LargestOf(Values), true, true);
        for (int index = 0; index < Slacks.Length; index++)
        {
            Inequality side = Part.Inequalities[index];
            Rational slack = exact.SlackOf(index, values);
            (IsSlack[index], Slacks[index]) = (slack.Sign > 0, slack.ToDouble() / Part.Units[side.Variable]);
            Multipliers[index] = IsBinding[index] ? side.Sign * evidence[side.Variable].ToDouble() : 0;
        }
    }
}
