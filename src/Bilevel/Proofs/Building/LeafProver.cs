using System.Numerics;
using Bilevel.Proofs.Checking;

namespace Bilevel.Proofs;

/// <summary>
/// Proves the cut of some premises from the linear program that they leave. Floating point goes first and its multipliers
/// are repaired; then the exact simplex method decides. If the program really falls short of the incumbent, the search was wrong
/// or did not finish here, and it goes on by branching, which may find a better point. One prover serves one thread.
/// </summary>
internal sealed class LeafProver(RoundedProgram program, ExactIncumbent incumbent, Limits limits, ProofMemory memory)
    : IDisposable
{
    private readonly Conditions conditions = program.Conditions;
    private readonly FloatingRelaxation floating = new(program, limits);
    private readonly Deadline deadline = limits.Deadline;
    private ExactRelaxation? relaxation;

    /// <summary>The cut with the premises that it needs, if the search's own multipliers can be repaired.</summary>
    public Step? TryMultipliers(Premise[] premises, Estimate logged)
    {
        deadline.ThrowIfPassed();
        var (box, target) = (new Box(conditions, premises), incumbent.Wanted);
        return !box.IsEmpty && MayReach(logged.Value, target) ? Repaired(premises, box, logged, target) : null;
    }

    /// <summary>
    /// The cut with the premises that it needs, if floating point and repair suffice. The incumbent is only read.
    /// </summary>
    public Step? TryQuickly(Premise[] premises, out double estimated)
    {
        deadline.ThrowIfPassed();
        var box = new Box(conditions, premises);
        estimated = double.PositiveInfinity;
        if (box.IsEmpty)
        {
            return new(
                premises.Where(premise => box[QuantityOf(premise)] is var (lower, upper) && lower > upper), new Crossing());
        }

        Estimate estimate = floating.Solve(box, incumbent.Wanted.ToDouble());
        estimated = estimate.Value;
        return MayReach(estimated, incumbent.Wanted) ? Repaired(premises, box, estimate, incumbent.Wanted)
            : MayReach(estimated, incumbent.Enough) ? Repaired(premises, box, estimate, incumbent.Enough)
            : null;
    }

    /// <summary>
    /// The cut with the premises that it needs. Where branching is refused it gives a weaker bound than the incumbent, or is left
    /// without a reason; so is it once the model is found to be unbounded.
    /// </summary>
    public Step Close(Premise[] premises, Func<bool> mayBranch)
    {
        if (incumbent.Ray is not null)
        {
            return new(premises);
        }

        if (TryQuickly(premises, out double estimated) is Step quick)
        {
            return quick;
        }

        var box = new Box(conditions, premises);
        if (double.IsFinite(estimated) && !MayReach(estimated, incumbent.Enough))
        {
            Step? step = Violated(side => floating.DistanceTo(side, box), variable => RoundedUp(variable, box)) switch
            {
                null => TakePoint(box) ? TryQuickly(premises, out _) : null,
                Premise decision when mayBranch() => Split(premises, decision, mayBranch),
                _ => Repaired(
                    premises,
                    box,
                    floating.Solve(box, double.PositiveInfinity),
                    Rational.FromDouble(estimated - program.ErrorOf(estimated))),
            };
            if (step is not null)
            {
                return step;
            }
        }

        return CloseExactly(premises, box, mayBranch);
    }

    public void Dispose() => floating.Dispose();

    private Step CloseExactly(Premise[] premises, Box box, Func<bool> mayBranch)
    {
        relaxation ??= new(conditions);
        var (multipliers, values, direction) =
            relaxation.Solve(box, quantity => floating.RestsAt(quantity, box), floating.Basis(), deadline);
        if (values is not null)
        {
            incumbent.Offer(values);
            if (direction is not null)
            {
                incumbent.OfferRay(values, direction);
            }

            bool isOpen = incumbent.Ray is null && (direction is not null || values[conditions.Objective] < incumbent.Enough);
            if (isOpen && Violated(Distance, RoundedUp) is Premise decision && mayBranch())
            {
                return Split(premises, decision, mayBranch);
            }
        }

        return multipliers is null ? new(premises) : Summed(premises, box, multipliers, Rational.NegativeInfinity)!;

        double Distance(ExactSide side) =>
            values[side.Quantity] == side.Value && direction?[side.Quantity].IsZero != false ? 0
            : Math.Max(1e-100, (values[side.Quantity] - side.Value).Abs().ToDouble() / program.UnitOf(side.Quantity));

        BigInteger? RoundedUp(int variable) => values[variable].IsWhole ? null : Rational.Floor(values[variable]).Numerator + 1;
    }

    private Step Split(Premise[] premises, Premise decision, Func<bool> mayBranch)
    {
        Step taken = Close([.. premises, decision], mayBranch);
        if (!taken.Premises.Contains(decision))
        {
            return taken;
        }

        Step other = Close([.. premises, decision.Negation], mayBranch);
        return !other.Premises.Contains(decision.Negation)
            ? other
            : new(taken.Premises.Concat(other.Premises).Except([decision, decision.Negation]), new Chaining([taken, other]));
    }

    // The pair with the largest product of distances, or else an integer variable that is not whole.
    private Premise? Violated(Func<ExactSide, double> distance, Func<int, BigInteger?> roundedUp)
    {
        var (pair, product) = conditions.Pairs
            .Select((pair, index) => (index, Product: pair is null ? 0 : distance(pair.Primal) * distance(pair.Dual)))
            .DefaultIfEmpty()
            .MaxBy(candidate => candidate.Product);
        return product > 0 ? Premise.PrimalSide(pair) : (
            from variable in Enumerable.Range(0, conditions.Model.Variables.Count)
            where conditions.Quantities[variable].IsInteger
            let least = roundedUp(variable)
            where least is not null
            select (Premise?)Premise.AtLeast(variable, least.Value)).FirstOrDefault();
    }

    private BigInteger? RoundedUp(int variable, Box box)
    {
        double value = floating.ValueOf(variable, box);
        bool isBetween = Math.Abs(value - Math.Round(value)) > Tolerance.Negligible && floating.RestsAt(variable, box) is null;
        return isBetween ? new BigInteger(Math.Ceiling(value)) : null;
    }

    // Solves the bounds that the floating-point relaxation's point rests at as equations. False unless that gives a better point.
    private bool TakePoint(Box box)
    {
        IEnumerable<int> quantities = Enumerable.Range(0, conditions.Quantities.Count);
        Rational?[] resting = [.. quantities.Select(quantity => floating.RestsAt(quantity, box))];
        List<ExactEquation> equations = [];
        foreach (int row in quantities.Where(row => resting[row] is not null && !conditions.Quantities[row].IsColumn))
        {
            LinearForm form = conditions.Quantities[row].Form!;
            Rational constant = form.Terms.Aggregate(
                form.Constant - resting[row]!.Value, (sum, term) => sum + (term.Value * (resting[term.Column] ?? 0)));
            equations.Add(new(
                [.. from term in form.Terms where resting[term.Column] is null select new ExactTerm(term.Column, term.Value)],
                constant));
        }

        Rational before = incumbent.Value;
        Rational[] values = [.. quantities.Select(Guess)];
        if (new ExactEquations([.. equations], values, deadline).Solve())
        {
            incumbent.Offer(PointRules.Complete(conditions, values));
        }

        return incumbent.Value < before;

        Rational Guess(int quantity) => resting[quantity] ?? Rational.FromDouble(floating.ValueOf(quantity, box));
    }

    private bool MayReach(double estimated, Rational target) =>
        double.IsFinite(estimated) ? estimated + program.ErrorOf(estimated) >= target.ToDouble() : estimated > 0;

    private Step? Repaired(Premise[] premises, Box box, Estimate estimate, Rational target)
    {
        double spare = (estimate.Value - target.ToDouble()) / Math.Abs(estimate.Value - program.Constants[conditions.Objective]);
        return new MultiplierRepair(program, estimate.Multipliers, box, deadline).Candidates(spare)
            .Select(multipliers => Summed(premises, box, multipliers, target))
            .FirstOrDefault(step => step is not null);
    }

    private Step? Summed(Premise[] premises, Box box, (int, BigInteger)[] multipliers, Rational target)
    {
        var sum = new RowSum(conditions, multipliers, box);
        return sum.Bound is var bound && bound >= target
            ? new(premises.Where(IsUsed).DistinctBy(QuantityOf), memory.Keep(new(multipliers, sum.Least, bound)))
            : null;

        bool IsUsed(Premise premise)
        {
            var (quantity, asked) = Box.Restriction(conditions, premise);
            Bounds given = conditions.Quantities[quantity].Bounds;
            return sum.SignOf(quantity) switch
            {
                > 0 => asked.Lower == box[quantity].Lower && asked.Lower > given.Lower,
                < 0 => asked.Upper == box[quantity].Upper && asked.Upper < given.Upper,
                _ => false,
            };
        }
    }

    private int QuantityOf(Premise premise) => Box.Restriction(conditions, premise).Quantity;
}
