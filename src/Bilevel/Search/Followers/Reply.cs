using Bilevel.Lp;

namespace Bilevel.Search;

/// <summary>
/// One optimum z* of a <see cref="FollowerPart"/> at a plan, with multipliers m*, kept warm from plan to plan.
/// <para>They describe all optima. A feasible z is optimal exactly if it is tight wherever m* is positive, and feasible
/// multipliers are exactly if they vanish wherever z* is slack. Any two such are complementary, so no pair is left to branch on.
/// </para>
/// <para>Floating point calls an inequality slack or binding only by a clear margin, and leaves it undecided otherwise, which
/// can only admit more optima. If no more is undecided than the basis accounts for, the basis is optimal in exact terms too.
/// Else there is a tie, which <see cref="SolveExactly"/> settles.</para>
/// </summary>
internal sealed class Reply : IDisposable
{
    private readonly LinearProgram program;
    private readonly CheckedLp lp;
    private readonly Limits limits;
    private PartBounds bounds;
    private double[]? plan;

    public Reply(FollowerPart part, Limits limits)
    {
        (Part, this.limits, program) = (part, limits, part.Program.Copy());
        program.Scales = new(program, part.Units);
        lp = new(program, limits);
        int count = part.Inequalities.Length;
        (bounds, Slacks, Multipliers) = (new(part, program), new double[count], new double[count]);
        (IsSlack, IsBinding) = (new bool[count], new bool[count]);
    }

    public FollowerPart Part { get; private set; }

    /// <summary>Changes whenever the outcome may have.</summary>
    public long Version { get; private set; }

    /// <summary>Optimal, infeasible or unbounded.</summary>
    public LpStatus Status { get; private set; }

    /// <summary>By variable: its scaled cost at the plan, in the <see cref="CostUnit"/>.</summary>
    public double[] Costs => program.Cost;

    public double CostUnit => program.Scales.CostUnit;

    /// <summary>By variable: z*, scaled.</summary>
    public double[] Values { get; private set; } = [];

    /// <summary>By inequality: its slack at z*, scaled.</summary>
    public double[] Slacks { get; }

    /// <summary>By inequality: m*, in the model's units.</summary>
    public double[] Multipliers { get; }

    /// <summary>By inequality: whether its slack is certainly positive.</summary>
    public bool[] IsSlack { get; }

    /// <summary>By inequality: whether its multiplier is certainly positive, or it is part of a proof of infeasibility.</summary>
    public bool[] IsBinding { get; }

    /// <summary>Whether other values may be optimal too, here or where the inequalities that do not bind are looser.</summary>
    public bool HasTiedValues { get; private set; }

    /// <summary>Whether other multipliers may be optimal too.</summary>
    public bool HasTiedMultipliers { get; private set; }

    /// <summary>The scaled slack below which floating point decides nothing.</summary>
    public double Margin { get; private set; }

    /// <summary>The largest size among the <see cref="Values"/>.</summary>
    public double Largest { get; private set; }

    /// <summary>The largest size among the rows' scaled multipliers.</summary>
    public double LargestDual { get; private set; }

    /// <summary>By variable: z* in the model's units, if it was found in exact arithmetic.</summary>
    public Rational[]? ExactValues { get; private set; }

    /// <summary>Whether an inequality is binding or undecided. Beside a penalty, a real price can be too small to tell.</summary>
    public bool MayBind(int index) => IsBinding[index] || (Status == LpStatus.Optimal && ExactValues is null && !IsSlack[index]);

    public void Solve(double[] plan)
    {
        double[]? last = this.plan;
        if (last is not null && AreSame(Part.Links, plan, last))
        {
            return;
        }

        // Until the solve is over, the outcome belongs to no plan.
        this.plan = null;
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

        this.plan = plan;
    }

    /// <summary>Goes on from the present basis with a part that differs only in its limits and costs.</summary>
    public void Restate(FollowerPart part) => (Part, bounds, plan) = (part, new(part, program), null);

    /// <summary>Solves again in rational arithmetic, after which nothing is undecided but what is exactly zero.</summary>
    public void SolveExactly()
    {
        if (ExactValues is null && plan is double[] last)
        {
            (plan, Version) = (null, Version + 1);
            SolveExactlyAt(last);
            plan = last;
        }
    }

    public void Dispose() => lp.Dispose();

    private static double LargestOf(double[] values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = Math.Abs(value) > largest ? Math.Abs(value) : largest;
        }

        return largest;
    }

    private static bool AreSame(int[] places, double[] plan, double[] other)
    {
        int next = 0;
        while (next < places.Length && plan[places[next]] == other[places[next]])
        {
            next++;
        }

        return next == places.Length;
    }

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
        if (Status == LpStatus.Infeasible && lp.Proof.Value > Tolerance.Negligible * (1 + lp.Proof.Magnitude))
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
        Margin = Tolerance.Negligible + (Tolerance.Degenerate * Largest);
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
        // An exact solve takes about as long as a hundred in floating point.
        limits.Meter.Charge(10_000L * (program.Size + program.Matrix.Values.Length));
        var exact = new ExactPart(Part, plan);
        Array.Clear(IsBinding);
        if (exact.Crossed is int crossed)
        {
            (Status, ExactValues) = (LpStatus.Infeasible, []);
            IsBinding[exact.Lowest[crossed]] = IsBinding[exact.Highest[crossed]] = true;
            return;
        }

        var (status, values, evidence) = ExactSimplex.Solve(
            exact.Program, lp.Basis(), ExactRounding.Start(program, exact.Program, lp.Values), limits.Deadline);
        (Status, ExactValues, Values) = (status, values, new double[program.Size]);
        Bind(variable => status == LpStatus.Unbounded ? 0 : evidence[variable].Sign, exact.Lowest, exact.Highest);
        for (int variable = 0; variable < program.Size; variable++)
        {
            Values[variable] = values[variable].ToDouble() / Part.Units[variable];
        }

        (Largest, HasTiedValues, HasTiedMultipliers) = (LargestOf(Values), true, true);
        Margin = Tolerance.Negligible + (Tolerance.Degenerate * Largest);
        for (int index = 0; index < Slacks.Length; index++)
        {
            Inequality side = Part.Inequalities[index];
            Rational slack = exact.SlackOf(index, values);
            (IsSlack[index], Slacks[index]) = (slack.Sign > 0, slack.ToDouble() / Part.Units[side.Variable]);
            Multipliers[index] = IsBinding[index] ? side.Sign * evidence[side.Variable].ToDouble() : 0;
        }
    }
}
