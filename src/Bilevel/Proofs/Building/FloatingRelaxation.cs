using Bilevel.Lp;
using Bilevel.Proofs.Checking;

namespace Bilevel.Proofs;

/// <summary>What floating point makes of the linear program on a box.</summary>
/// <param name="Value">The least objective: infinity if there is no point, minus infinity if it is unbounded or in doubt.</param>
/// <param name="Multipliers">By row, for a <see cref="RowSum"/> that nearly shows the value.</param>
internal sealed record Estimate(double Value, Multiplier[] Multipliers);

/// <summary>Solves the rounded program on one box after another. It only proposes, and serves one thread.</summary>
internal sealed class FloatingRelaxation : IDisposable
{
    private readonly RoundedProgram program;
    private readonly CheckedLp[] blocks;
    private readonly LpStatus?[] outcomes;
    private IReadOnlyCollection<int> narrowed = [];

    public FloatingRelaxation(RoundedProgram program, Limits limits)
    {
        this.program = program;
        blocks = Array.ConvertAll(program.Blocks, block => new CheckedLp(block.Program.Copy(), limits));
        outcomes = new LpStatus?[blocks.Length];
    }

    /// <param name="box">Bounds that do not cross.</param>
    /// <param name="wanted">An objective beyond which it does not matter whether the blocks without one are feasible.</param>
    public Estimate Solve(Box box, double wanted)
    {
        Narrow(box);

        // Premises on multipliers alone mostly contradict each other, and then the objective's blocks can stay at their bases.
        int[] touched = [.. box.Narrowed.Select(quantity => program.Places[quantity]?.Block).OfType<int>().Distinct()];
        if (!Array.Exists(touched, program.HasObjective)
            && Array.FindIndex(touched, index => OutcomeOf(index) == LpStatus.Infeasible) is >= 0 and int infeasible)
        {
            return new(double.PositiveInfinity, MultipliersOf(touched[infeasible], 1));
        }

        double value = program.Constants[program.Conditions.Objective];
        List<Multiplier> multipliers = [new(program.Conditions.Objective, -1)];
        for (int index = 0; index < blocks.Length; index++)
        {
            bool hasObjective = program.HasObjective(index);
            if (!hasObjective && value > wanted + program.ErrorOf(wanted))
            {
                break;
            }

            LpStatus status = OutcomeOf(index);
            if (status == LpStatus.Infeasible)
            {
                return new(double.PositiveInfinity, MultipliersOf(index, 1));
            }

            if (status != LpStatus.Optimal)
            {
                value = double.NegativeInfinity;
            }
            else if (hasObjective)
            {
                value += program.Unit * blocks[index].Proof.Value;
                multipliers.AddRange(MultipliersOf(index, program.Unit));
            }
        }

        return new(value, [.. multipliers]);
    }

    /// <summary>The value of a quantity at the last point, which is within the box if the quantity is in no block.</summary>
    public double ValueOf(int quantity, Box box) => program.Places[quantity] is var (block, variable)
        ? program.Constants[quantity] + (program.UnitOf(quantity) * blocks[block].Values[variable])
        : Math.Clamp(0, box[quantity].Lower.ToDouble(), box[quantity].Upper.ToDouble());

    /// <summary>How far the last point is from a side, in scaled units; 0 if that is only rounding.</summary>
    public double DistanceTo(ExactSide side, Box box)
    {
        var (value, unit) = (ValueOf(side.Quantity, box), program.UnitOf(side.Quantity));
        double distance = Math.Abs(value - side.Value.ToDouble()) / unit;
        return distance <= Tolerance.NearlyExact * (1 + Math.Abs(value / unit)) ? 0 : distance;
    }

    /// <summary>The bound that a quantity is at in the last point, if any.</summary>
    public Rational? RestsAt(int quantity, Box box)
    {
        var (lower, upper) = box[quantity];
        return lower == upper || IsAt(lower) ? lower : IsAt(upper) ? upper : null;

        bool IsAt(Rational bound) => !bound.IsInfinity && DistanceTo(new(quantity, bound), box) == 0;
    }

    /// <summary>Tells whether a quantity is basic at the last point. A row that is in no block is.</summary>
    public Func<int, bool> Basis()
    {
        bool[][] bases = Array.ConvertAll(blocks, block => block.Basis());
        return quantity => program.Places[quantity] is var (block, variable)
            ? bases[block][variable]
            : !program.Conditions.Quantities[quantity].IsColumn;
    }

    public void Dispose() => Array.ForEach(blocks, block => block.Dispose());

    private LpStatus OutcomeOf(int index) => outcomes[index] ??= blocks[index].Solve(needsBound: program.HasObjective(index));

    private void Narrow(Box box)
    {
        foreach (int quantity in narrowed.Union(box.Narrowed))
        {
            if (program.Places[quantity] is var (block, variable))
            {
                LinearProgram lp = blocks[block].Program;
                var bounds = (Scale(box[quantity].Lower), Scale(box[quantity].Upper));
                outcomes[block] = bounds == (lp.Lower[variable], lp.Upper[variable]) ? outcomes[block] : null;
                (lp.Lower[variable], lp.Upper[variable]) = bounds;
            }

            double Scale(Rational bound) => (bound.ToDouble() - program.Constants[quantity]) / program.UnitOf(quantity);
        }

        narrowed = box.Narrowed;
    }

    private Multiplier[] MultipliersOf(int index, double factor) =>
        program.Blocks[index].Unscale(blocks[index].Proof.Snapshot, factor);
}
